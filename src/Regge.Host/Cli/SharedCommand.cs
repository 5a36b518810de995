using System.Runtime.InteropServices;
using Regge.Host.Mpi;

namespace Regge.Host.Cli;

/// <summary>The command line in each of a launcher's processes. Only the first prints, and all have its exit code.</summary>
internal static class SharedCommand
{
    /// <summary>A launcher may kill every process as soon as one has failed, so the others give the first this long to say why.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    /// <summary>MPI would wait for ever for a process that has ended without starting it. The tests shorten this.</summary>
    public static TimeSpan LongestStart { get; set; } = TimeSpan.FromMinutes(2);

    public static int Run(string[] args, Launcher launcher)
    {
        MpiPeers peers;
        try
        {
            using var watch = new Timer(_ => GiveUp(launcher), null, LongestStart, Timeout.InfiniteTimeSpan);
            peers = args is ["run", ..] || launcher.Count is null ? new MpiPeers(launcher) : throw new NotSupportedException(OnlyRun(launcher.Least));
        }
        catch (NotSupportedException e)
        {
            return Refuse(launcher, e.Message);
        }

        // Where only the library could count the processes, it is only now known whether there are any others.
        if (peers.Count == 1 || args is not ["run", ..])
        {
            peers.End(ExitCode.Done);
            return peers.Count == 1 ? CommandLine.RunAsync(args).GetAwaiter().GetResult() : Refuse(launcher, OnlyRun(peers.Count));
        }

        if (peers.Rank > 0)
        {
            Console.SetOut(TextWriter.Null);
            Console.SetError(TextWriter.Null);
        }

        // MPI is to be finished by the thread that started it.
        int code = CommandLine.RunAsync(args, peers).GetAwaiter().GetResult();

        // If a signal killed a process that is only waiting, the launcher would kill the first while that is still writing.
        using PosixSignalRegistration term = Ignore(PosixSignal.SIGTERM), interrupt = Ignore(PosixSignal.SIGINT);
        code = peers.End(code);

        // After it has passed on a signal, MPICH's launcher reports 0 unless some process has gone well before the last.
        Thread.Sleep(code == ExitCode.Interrupted && peers.Rank == 0 ? Grace : TimeSpan.Zero);
        return code;
    }

    private static string OnlyRun(int count) => $"only 'regge run' can be shared among processes, and this was started as {count}. Run it as one";

    private static int Refuse(Launcher launcher, string problem)
    {
        Console.Error.Write(launcher.Rank == 0 ? Text.Printable($"error: {problem}") + "\n" : "");
        Thread.Sleep(launcher.Rank == 0 ? TimeSpan.Zero : Grace);
        return ExitCode.BadInput;
    }

    private static void GiveUp(Launcher launcher) => Environment.Exit(
        Refuse(launcher, "some of the processes have not started MPI. Check that every machine has Regge and MPI's library"));

    private static PosixSignalRegistration Ignore(PosixSignal signal) => PosixSignalRegistration.Create(signal, context => context.Cancel = true);
}
