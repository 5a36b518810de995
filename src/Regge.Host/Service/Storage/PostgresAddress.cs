using System.Text;
using System.Web;
using Npgsql;

namespace Regge.Host.Service.Storage;

/// <summary>Reads <c>--database</c>: Npgsql's <c>Host=…;Database=…</c>, or a <c>postgresql://</c> address.</summary>
internal static class PostgresAddress
{
    /// <summary>libpq's parameters that Npgsql knows by other names. Those that both spell alike, and Npgsql's own, pass as they are.</summary>
    private static readonly Dictionary<string, string> NpgsqlNames = new()
    {
        ["dbname"] = "Database",
        ["user"] = "Username",
        ["connect_timeout"] = "Timeout",
        ["application_name"] = "Application Name",
        ["client_encoding"] = "Client Encoding",
        ["sslrootcert"] = "Root Certificate",
        ["sslcert"] = "SSL Certificate",
        ["channel_binding"] = "Channel Binding",
        ["gssencmode"] = "GSS Encryption Mode",
        ["krbsrvname"] = "Kerberos Service Name",
        ["keepalives_idle"] = "TCP Keepalive Time",
        ["keepalives_interval"] = "TCP Keepalive Interval",
    };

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
            // The server keeps only 63 bytes of it.
            int room = Ascii.IsValid(settings.ApplicationName) ? 36 : 12;
            settings.ApplicationName = $"{Text.Brief(settings.ApplicationName, room)} regge-{Guid.NewGuid().ToString("N")[..8]}".Trim();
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
            try
            {
                Set(settings, key ?? "", query[key] ?? "");
            }
            catch (Exception e) when (e is ArgumentException or FormatException or KeyNotFoundException or OverflowException && IsPlainName(key))
            {
                throw new StartException($"--database has the parameter {key}, which Regge does not know or cannot take with that value");
            }
        }

        // As in libpq, naming the authorities means that the server's certificate is checked against them.
        settings.SslMode = (query["sslrootcert"], settings.SslMode) switch
        {
            ("system", _) => SslMode.VerifyFull,
            ({ Length: > 0 }, SslMode.Require) => SslMode.VerifyCA,
            _ => settings.SslMode,
        };
        return settings;
    }

    private static void Set(NpgsqlConnectionStringBuilder settings, string key, string value)
    {
        switch (key, value)
        {
            // The system's authorities are Npgsql's default. The host has one server, and finds out by itself whether it can write there.
            case ("sslrootcert", "system") or ("target_session_attrs", "any" or "read-write" or "primary"):
                break;
            case ("keepalives", "0" or "1"):
                settings.TcpKeepAlive = value == "1";
                break;
            default:
                settings[NpgsqlNames.GetValueOrDefault(key, key)] = key == "sslmode" ? value.Replace("-", "") : value;
                break;
        }
    }

    /// <summary>Whether a key looks like one of libpq's, and not like the rest of a password, so that a message may repeat it.</summary>
    private static bool IsPlainName(string? key) => key is { Length: > 0 and < 40 } && key.All(c => c is (>= 'a' and <= 'z') or '_');
}
