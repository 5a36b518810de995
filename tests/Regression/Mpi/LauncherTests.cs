using System.Diagnostics;
using Regge.Host.Mpi;
using Regge.Regression.Service;

namespace Regge.Regression;

/// <summary>Each kind of launcher and library, and the shells that only look like a launcher's.</summary>
public sealed class LauncherTests : IDisposable
{
    private const string Halos = "{model: evolved, lattice: {box: 4}, cosmology: {size: 300, particles: 8, start_redshift: 9, redshifts: [8]}}";

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    private static string[] Mpich => [Needs.Launcher!];

    private static string[] OpenMpi => [Needs.OpenLauncher!, "--oversubscribe", .. Environment.IsPrivilegedProcess ? ["--allow-run-as-root"] : (string[])[]];

    [Needs(Needs.Mpich, Needs.OpenMpi)]
    [Trait("Category", "Slow")]
    public void EachLauncherFindsItsOwnLibraryAndWritesWhatOneProcessDoes()
    {
        box.Environment["TERM"] = "xterm";
        Outcome alone = box.Run("run", box.Write("in.yaml", Halos), "--out", "alone").Expect(0);
        foreach ((string[] launcher, string library) in ((string[], string)[])[(OpenMpi, "libmpi.so.40"), ([.. Mpich, "-pmi-port"], ".so.12")])
        {
            Outcome shared = Sandbox.Finish(Launch(launcher, 3, "run", "in.yaml", "--out", "out", "--force", "--verbose")).Expect(0);
            Assert.Equal(box.Digest("alone"), box.Digest("out"));
            Assert.Equal(alone.Output.Replace("in alone:", "in out:"), shared.Output);
            Assert.Contains(library, shared.Error);
            Assert.Matches(@"(?s)3 processes share.*Process 2 has used \d+ MiB", shared.Error);
            MpiTests.Refused(Launch(launcher, 2, "sweep", "in.yaml", "--out", "swept"), 2, "only 'regge run'");
            Assert.DoesNotContain("share the work", Sandbox.Finish(Launch(launcher, 1, "run", "--out", "one", "--force")).Expect(0).Error);
        }
    }

    [Needs(Needs.Mpich, Needs.OpenMpi)]
    [Trait("Category", "Slow")]
    public void ALibraryThatDoesNotMatchItsLauncherIsNamed()
    {
        box.Environment[LibrarySearch.Variable] = "libmpich.so.12";
        MpiTests.Refused(Launch(OpenMpi, 2, "run", box.Write("in.yaml", Halos), "--out", "out"), 2, "each believes itself alone, so the library libmpich");
        Assert.False(Directory.Exists(box.Path("out")));
    }

    /// <summary>The system's library is made to look like a module's, which has another name, and its launcher like that module's own.</summary>
    [Needs(Needs.Mpich, Needs.Shell)]
    [Trait("Category", "Slow")]
    public void AModulesLibraryComesBeforeTheSystems()
    {
        string Library(params string[] launcher) => System.Text.RegularExpressions.Regex.Match(
            Sandbox.Finish(Launch(launcher, 2, "run", box.Write("in.yaml", Halos), "--out", "out", "--force", "--verbose")).Expect(0).Error,
            @"library is ""?([^""\n]+?)""?\.\n").Groups[1].Value;
        string system = Library(Mpich), own = box.Path("module/lib/libmpi.so.12"), hydra = new FileInfo(Needs.Launcher!).DirectoryName!;
        Array.ForEach(["module/bin", "module/lib"], folder => Directory.CreateDirectory(box.Path(folder)));
        Array.ForEach(["mpiexec.hydra", "hydra_pmi_proxy"], program => File.Copy(Path.Combine(hydra, program), box.Path($"module/bin/{program}")));
        File.CreateSymbolicLink(own, system);
        Assert.Equal(own, Library(box.Path("module/bin/mpiexec.hydra")));

        // Slurm's launcher has no library beside it, so there the module's folder in LD_LIBRARY_PATH decides.
        Directory.Move(box.Path("module/lib"), box.Path("loaded"));
        box.Environment["LD_LIBRARY_PATH"] = box.Path("loaded");
        Assert.Equal(box.Path("loaded/libmpi.so.12"), Library(box.Path("module/bin/mpiexec.hydra")));
    }

    [Needs(Needs.Mpich)]
    [Trait("Category", "Slow")]
    public void ProcessesThatShareCoresDivideThem()
    {
        string Said() => Sandbox.Finish(Launch(Mpich, 2, "run", box.Write("in.yaml", Halos), "--out", "out", "--force")).Expect(0).Error;
        Assert.Contains($"Threads in the first: {Math.Max(1, Environment.ProcessorCount / 2)}.", Said());
        box.Environment["DOTNET_PROCESSOR_COUNT"] = "3";
        Assert.Contains("Threads in the first: 3.", Said());
    }

    [Fact]
    public void SrunWithoutPmiNeverRunsCopiesIntoOneFolder()
    {
        (box.Environment["SLURM_STEP_NUM_TASKS"], box.Environment["SLURM_PROCID"]) = ("2", "1");
        Process second = box.Start("run", "--out", "out");
        box.Environment["SLURM_PROCID"] = "0";
        MpiTests.Refused(box.Start("run", "--out", "out"), 2, "--mpi=pmi2");
        Assert.Equal(new Outcome(2, "", ""), Sandbox.Finish(second));
        Assert.Empty(Directory.GetFileSystemEntries(box.Root));

        // A command that solves nothing does not ask.
        Array.ForEach((string[][])[["--version"], ["run", "--help"], ["lattices"]], command => box.Run(command).Expect(0));
    }

    [Theory]
    [InlineData("PMI_SIZE=1 SLURM_NTASKS=8")]
    [InlineData("SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0 SLURM_TASK_PID=1 SLURM_PTY_PORT=40000 PMI_RANK=0 PMI_SIZE=4")]
    public void OneProcessNeedsNoLibraryEvenInAShellFromSrun(string variables)
    {
        foreach (string[] pair in $"{variables} {LibrarySearch.Variable}=missing.so".Split(' ').Select(variable => variable.Split('=')))
        {
            box.Environment[pair[0]] = pair[1];
        }

        box.Run("run", "--out", "out").Expect(0);
        Assert.True(File.Exists(box.Path("out/summary.json")));
    }

    private Process Launch(string[] launcher, int count, params string[] arguments) =>
        box.StartCommand([.. launcher, "-n", $"{count}", .. Sandbox.Program, .. arguments]);
}
