namespace Regge.Host.Mpi;

/// <summary>What has started this process as one of several, as far as its environment shows.</summary>
/// <param name="Count">Null if only the library can tell. It may then be 1.</param>
/// <param name="Libraries">The names of the libraries that can work with it, the likeliest first. There are none if nothing can join its processes.</param>
internal sealed record Launcher(int Rank, int? Count, string[] Libraries)
{
    private static readonly string[] Mpich = ["libmpi.so.12", "libmpich.so.12", "libmpi_abi.so.1"], OpenMpi = ["libmpi.so.40", "libmpi_abi.so.1"];

    /// <summary>The fewest that it can have started.</summary>
    public int Least => Count ?? Math.Max(Rank + 1, Number("MPI_LOCALNRANKS") ?? 1);

    /// <summary>
    /// The launcher of a command that solves; null for any other command, and for a process that is alone. A batch script's own variables, such as
    /// SLURM_NTASKS, start nothing.
    /// </summary>
    public static Launcher? Of(string[] args) =>
        args is ["run" or "sweep" or "converge" or "reproduce" or "audit" or "verify" or "serve", ..] && !args.Intersect(["--help", "-h", "-?"]).Any()
            ? Detect()
            : null;

    /// <summary>Open MPI's launcher makes the output look like a terminal, to which .NET would write codes that then end up in the user's file.</summary>
    public static void HidePseudoTerminal()
    {
        if (Has("OMPI_COMM_WORLD_SIZE"))
        {
            Environment.SetEnvironmentVariable("TERM", "dumb");
        }
    }

    public static Launcher? Detect()
    {
        // mpiexec may itself have been started by srun, whose variables are then there too.
        Launcher?[] found =
        [
            From("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", OpenMpi),
            Has("PMI_PORT") && Number("PMI_ID") is int id ? new(id, null, Mpich) : null,
            Has("MPI_LOCALNRANKS") ? From("PMI_RANK", "PMI_SIZE", Mpich) : null,
            IsTask ? From("PMI_RANK", "PMI_SIZE", Mpich) : null,
            IsTask ? From("SLURM_PROCID", "SLURM_STEP_NUM_TASKS", Has("PMIX_RANK") ? [.. OpenMpi, .. Mpich] : []) : null,
        ];
        return found.FirstOrDefault(launcher => launcher is not null) is { Count: null or > 1 } first ? first : null;
    }

    /// <summary>
    /// A shell from srun --pty is the first task of a step, and its commands and the jobs that it submits inherit that step's variables. There, only a
    /// process that Slurm has itself started is a task.
    /// </summary>
    private static bool IsTask => !Has("SLURM_PTY_PORT") || Number("SLURM_PROCID") > 0 || Number("SLURM_TASK_PID") == Environment.ProcessId;

    private static Launcher? From(string rank, string count, string[] libraries) => Number(count) is int n ? new(Number(rank) ?? 0, n, libraries) : null;

    private static bool Has(string variable) => Environment.GetEnvironmentVariable(variable) is not null;

    private static int? Number(string variable) => int.TryParse(Environment.GetEnvironmentVariable(variable), out int value) ? value : null;
}
