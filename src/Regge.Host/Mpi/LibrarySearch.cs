using System.Runtime.InteropServices;

namespace Regge.Host.Mpi;

/// <summary>Finds the MPI library that belongs to a launcher. A machine often has several, and only that one can join its processes.</summary>
internal static class LibrarySearch
{
    public const string Variable = "REGGE_MPI_LIBRARY";

    /// <summary>Where Intel, Debian and the others keep their libraries, under the folder in which they are installed.</summary>
    private static readonly string[] Folders = ["lib/release", "lib/x86_64-linux-gnu", "lib/aarch64-linux-gnu", "lib", "lib64"];

    /// <summary>The library that the user has named, or else the first of <see cref="Candidates"/> that can be loaded.</summary>
    /// <exception cref="NotSupportedException">There is none.</exception>
    public static (string Name, nint Handle, Abi Abi) Load(Launcher launcher)
    {
        string? given = Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } named ? named : null;
        foreach (string name in given is null ? Candidates(launcher) : [given])
        {
            if (NativeLibrary.TryLoad(name, out nint handle) && Abi.Of(handle) is Abi abi)
            {
                return (name, handle, abi);
            }
        }

        throw new NotSupportedException(given is not null
            ? $"{Variable} is {Text.Quote(given)}, which cannot be loaded or is not MPI's library"
            : launcher.Libraries is [] ? "srun has started several processes without the PMI that would join them. Use srun --mpi=pmi2, or --mpi=pmix"
            : $"several processes need the launcher's MPI library, and none of {string.Join(", ", launcher.Libraries)} can be loaded. "
                + $"Install it or load its module, or give its path in {Variable}");
    }

    /// <summary>
    /// First come the folders beside the launcher's program, then those of LD_LIBRARY_PATH, which a module sets, and last the system's. Every name is
    /// tried in one folder before the next, since the names differ from one maker to another.
    /// </summary>
    private static IEnumerable<string> Candidates(Launcher launcher)
    {
        IEnumerable<string> beside = from prefix in Prefixes() from folder in Folders select Path.Combine(prefix, folder);
        string[] searched = (Environment.GetEnvironmentVariable("LD_LIBRARY_PATH") ?? "").Split(':', StringSplitOptions.RemoveEmptyEntries);
        IEnumerable<string> paths = from folder in beside.Concat(searched) from name in launcher.Libraries select Path.Combine(folder, name);
        return [.. paths.Where(File.Exists), .. launcher.Libraries];
    }

    /// <summary>Where the nearest launcher among this process's ancestors is installed.</summary>
    private static IEnumerable<string> Prefixes()
    {
        string[] launchers = ["hydra_pmi_proxy", "mpiexec", "mpirun", "orted", "orterun", "prted", "prterun"];
        try
        {
            for (string process = "self"; process != "0"; process = File.ReadAllText($"/proc/{process}/stat").Split(')')[^1].Split(' ')[2])
            {
                if (File.ResolveLinkTarget($"/proc/{process}/exe", returnFinalTarget: false) is { } program
                    && launchers.Any(name => program.Name.StartsWith(name, StringComparison.Ordinal)))
                {
                    return [Path.GetFullPath(Path.Combine(program.FullName, "../.."))];
                }
            }
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // Another user's process, such as Slurm's, cannot be looked at.
        }

        return [];
    }
}
