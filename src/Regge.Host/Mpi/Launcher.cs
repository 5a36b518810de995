namespace Regge.Host.Mpi;

/// <summary>What has started this process as one of several, as far as its environment shows.</summary>
/// <param name="Refusal">Why Regge cannot work under it, or null.</param>
internal sealed record Launcher(int Rank, int Count, string? Refusal)
{
    private const string Mpich = "Use MPICH's launcher, which Debian calls mpiexec.mpich, or srun --mpi=pmi2";

    /// <summary>How many of the processes are on this machine, if that is known; otherwise 1.</summary>
    public static int OnThisMachine => Number("MPI_LOCALNRANKS") ?? 1;

    /// <summary>Null for a process that is alone. A batch script's own variables, such as SLURM_NTASKS, start nothing.</summary>
    public static Launcher? Detect()
    {
        Launcher? mpich = Of("PMI_RANK", "PMI_SIZE", null);
        Launcher? openMpi =
            Of("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", $"this launcher is Open MPI's, and Regge can use only MPICH's kind of library. {Mpich}");

        // mpiexec may itself have been started by srun.
        Launcher? found = (mpich is { Count: > 1 } ? mpich : openMpi ?? mpich)
            ?? Of("SLURM_PROCID", "SLURM_STEP_NUM_TASKS", $"srun has started several processes without the PMI that would join them. {Mpich}");
        return found is { Count: > 1 } ? found : null;
    }

    private static Launcher? Of(string rank, string count, string? refusal) => Number(count) is int n ? new(Number(rank) ?? 0, n, refusal) : null;

    private static int? Number(string variable) => int.TryParse(Environment.GetEnvironmentVariable(variable), out int value) ? value : null;
}
