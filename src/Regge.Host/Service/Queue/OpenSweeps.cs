using Regge.Host.Sweeps;

namespace Regge.Host.Service.Queue;

/// <summary>The sweeps that this process has lately read and checked, so that their other parts need not do so again.</summary>
internal sealed class OpenSweeps
{
    private const int Most = 16;

    /// <summary>The last used is the last.</summary>
    private readonly OrderedDictionary<string, Lazy<Sweep>> open = [];

    public Sweep Get(string id, Func<Sweep> read)
    {
        Lazy<Sweep>? sweep;
        lock (open)
        {
            sweep = open.Remove(id, out sweep) ? sweep : new Lazy<Sweep>(read);
            open[id] = sweep;
            if (open.Count > Most)
            {
                open.RemoveAt(0);
            }
        }

        try
        {
            return sweep.Value;
        }
        catch
        {
            Close(id);
            throw;
        }
    }

    public void Close(string id)
    {
        lock (open)
        {
            open.Remove(id);
        }
    }

    public void KeepOnly(Func<string, bool> isWanted)
    {
        string[] ids;
        lock (open)
        {
            ids = [.. open.Keys];
        }

        Array.ForEach(Array.FindAll(ids, id => !isWanted(id)), Close);
    }
}
