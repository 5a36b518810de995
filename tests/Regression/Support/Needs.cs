namespace Regge.Regression.Service;

/// <summary>A test that needs something outside .NET. Without it the test is skipped, but with CI=true it runs and fails, unless it needs a mount.</summary>
public sealed class NeedsAttribute : FactAttribute
{
    public NeedsAttribute(params string[] all)
    {
        foreach (string what in all)
        {
            if (Needs.Missing(what) is string reason && (what == Needs.SmallDisk || Environment.GetEnvironmentVariable("CI") != "true"))
            {
                Skip = reason;
            }
        }
    }
}

public static class Needs
{
    public const string Postgres = "PostgreSQL";
    public const string Chromium = "Chromium";
    public const string Shell = "sh";
    public const string Prlimit = "prlimit";
    public const string Mpich = "MPICH";
    public const string OpenMpi = "Open MPI";

    public const string SmallDisk = "REGGE_TEST_SMALL_DISK";

    public const string PostgresVariable = "REGGE_TEST_POSTGRES";

    public static string? Missing(string what) => what switch
    {
        Postgres when string.IsNullOrEmpty(Environment.GetEnvironmentVariable(PostgresVariable)) =>
            $"there is no PostgreSQL: source .ci/services, or set {PostgresVariable} to a superuser's connection string",
        Chromium when Browser is null || Driver is null => "chromium and chromedriver are not both on the PATH, or in CHROME_BIN and CHROMEDRIVER",
        Shell when Find("sh") is null => "there is no POSIX shell with which to send signals and set limits",
        Prlimit when Find("prlimit") is null => "prlimit, from util-linux, is not on the PATH",
        Mpich when Launcher is null => "there is no MPI: neither mpiexec.mpich nor mpiexec.hydra, from MPICH, is on the PATH",
        OpenMpi when OpenLauncher is null => "there is no mpiexec.openmpi on the PATH",
        SmallDisk when string.IsNullOrEmpty(Environment.GetEnvironmentVariable(SmallDisk)) => "there is no small disk to fill: source .ci/services",
        _ => null,
    };

    public static string? Browser => Environment.GetEnvironmentVariable("CHROME_BIN") ?? Find("chromium") ?? Find("chromium-browser") ?? Find("google-chrome");

    public static string? Driver => Environment.GetEnvironmentVariable("CHROMEDRIVER") ?? Find("chromedriver");

    public static string? Launcher => Find("mpiexec.mpich") ?? Find("mpiexec.hydra");

    public static string? OpenLauncher => Find("mpiexec.openmpi");

    public static void Require(string what) => Assert.True(Missing(what) is null, Missing(what));

    private static string? Find(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, program)).FirstOrDefault(File.Exists);
}
