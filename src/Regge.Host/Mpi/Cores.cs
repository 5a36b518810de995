using System.Globalization;
using System.Numerics;

namespace Regge.Host.Mpi;

/// <summary>Divides cores among the processes that may all run on them, whether a launcher has bound those to a machine, a socket or a job's cpuset.</summary>
internal static class Cores
{
    /// <summary>Sets and returns how many threads the model is to use. It must come before the model's first parallel loop.</summary>
    public static int Divide(MpiPeers peers)
    {
        string[][] all = [.. peers.Gather($"{Allowed()} {Environment.MachineName}").Select(told => told.Split(' ', 2))];
        static BigInteger Mask(string[] process) => BigInteger.Parse("0" + process[0], NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        int sharing = all.Count(other => other[1] == all[peers.Rank][1] && !(Mask(other) & Mask(all[peers.Rank])).IsZero);
        int threads = Math.Max(1, Environment.ProcessorCount / (Environment.GetEnvironmentVariable("DOTNET_PROCESSOR_COUNT") is null ? sharing : 1));
        AppContext.SetData("Regge.Threads", threads);
        return threads;
    }

    /// <summary>The cores on which this process may run, as a hexadecimal mask. Outside Linux, all are taken to have the same.</summary>
    private static string Allowed()
    {
        const string Status = "/proc/self/status", Key = "Cpus_allowed:";
        string? line = File.Exists(Status) ? File.ReadLines(Status).FirstOrDefault(line => line.StartsWith(Key, StringComparison.Ordinal)) : null;
        return line?[Key.Length..].Trim().Replace(",", "") ?? "1";
    }
}
