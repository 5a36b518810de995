using System.Web;
using Npgsql;

namespace Regge.Host.Service.Storage;

/// <summary>Reads <c>--database</c>: Npgsql's <c>Host=…;Database=…</c>, or a <c>postgresql://</c> address.</summary>
internal static class PostgresAddress
{
    public static string Parse(string given)
    {
        try
        {
            NpgsqlConnectionStringBuilder settings = given.StartsWith("postgres", StringComparison.Ordinal) ? FromUri(new Uri(given)) : new(given);
            ArgumentException.ThrowIfNullOrEmpty(settings.Host);
            if (!settings.ShouldSerialize("Timeout"))
            {
                settings.Timeout = 5;
            }

            if (!settings.ShouldSerialize("Maximum Pool Size"))
            {
                settings.MaxPoolSize = 10;
            }

            // A worker that hangs or is cut off must not keep the others from writing. The watchdog knows it by this name.
            settings.ApplicationName = $"{Text.Brief(settings.ApplicationName, 12)} regge-{Guid.NewGuid().ToString("N")[..8]}".Trim();
            settings.Options = $"-c idle_in_transaction_session_timeout=15000 {settings.Options}".Trim();
            return settings.ToString();
        }
        catch (Exception e) when (e is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            // The string may hold a password, so it is not repeated.
            throw new StartException(
                "--database must be a PostgreSQL connection, as in 'Host=db;Database=regge;Username=regge' or postgresql://regge@db/regge");
        }
    }

    private static NpgsqlConnectionStringBuilder FromUri(Uri uri)
    {
        string[] user = [.. uri.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString)];
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = uri.IdnHost,
            Port = uri.Port > 0 ? uri.Port : NpgsqlConnection.DefaultPort,
            Database = uri.AbsolutePath.Length > 1 ? Uri.UnescapeDataString(uri.AbsolutePath[1..]) : null,
            Username = user[0].Length > 0 ? user[0] : null,
            Password = user.ElementAtOrDefault(1),
        };
        var query = HttpUtility.ParseQueryString(uri.Query);
        foreach (string? key in query.AllKeys)
        {
            settings[key ?? ""] = key == "sslmode" ? query[key]?.Replace("-", "") : query[key];
        }

        return settings;
    }
}
