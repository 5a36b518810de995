using Dapper;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Regge.Host.Service.Queue;
using Regge.Host.Service.Storage;

namespace Regge.Host.Service.Http;

/// <param name="Status"><c>healthy</c> or <c>unhealthy</c>.</param>
internal sealed record HealthView(string Status, string Database, string DataFolder);

/// <summary>Healthy means that a run could be stored and solved now. Anyone may ask, so details go to the log alone.</summary>
internal sealed class Health(Database database, DataFolder folder, Leases leases)
{
    private const string Ok = "ok";

    private readonly Lock probing = new();
    private (long Time, HealthView View)? last;

    public Results<Ok<HealthView>, JsonHttpResult<HealthView>> Check()
    {
        lock (probing)
        {
            // Each probe writes to the disk, so a flood of requests shares one.
            if (last is null || Environment.TickCount64 - last.Value.Time > 200)
            {
                string stored = Try(() => database.Write(db =>
                {
                    database.RequireRoom(0);
                    return db.Execute($"UPDATE regge_probe SET checked = {database.Now}");
                }));
                string written = Try(WriteFile);
                bool healthy = stored == Ok && written == Ok && leases.Values.All(lease => lease.Trouble is null);
                last = (Environment.TickCount64, new HealthView(healthy ? "healthy" : "unhealthy", stored, written));
            }

            HealthView view = last.Value.View;
            return view.Status == "healthy" ? TypedResults.Ok(view) : TypedResults.Json(view, statusCode: 503);
        }
    }

    private static string Try(Action probe)
    {
        try
        {
            probe();
            return Ok;
        }
        catch (Exception e) when (Database.Trouble(e) is string trouble)
        {
            return trouble.Split(':')[0];
        }
    }

    private void WriteFile()
    {
        using FileStream file = File.Create(Path.Combine(Directory.CreateDirectory(folder.Work).FullName, "probe"), 0, FileOptions.DeleteOnClose);
        file.Write(new byte[64 << 10]);
    }
}
