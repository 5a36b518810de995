using Regge.Host.Service.Storage;
using Serilog;

namespace Regge.Host.Service.Queue;

/// <summary>Logs the start and the end of a failure that is met over and over.</summary>
internal sealed class Outage(string what, ILogger log)
{
    private bool noted;

    public void Note(Exception error)
    {
        if (!noted)
        {
            string? trouble = Database.Trouble(error);
            log.Error(trouble is null ? error : null, "{What:l} for now: {Trouble:l}", what, trouble ?? error.Message);
        }

        noted = true;
    }

    public void End()
    {
        if (noted)
        {
            log.Information("Recovered from: {What:l}", what);
        }

        noted = false;
    }
}
