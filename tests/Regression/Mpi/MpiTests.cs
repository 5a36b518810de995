using System.Diagnostics;
using Regge.Host.Mpi;
using Regge.Regression.Service;

namespace Regge.Regression;

/// <summary>Real processes under MPICH's launcher, against one process alone.</summary>
public sealed class MpiTests : IDisposable
{
    /// <summary>Its three layers are uneven, and its particles and rays cross their borders.</summary>
    private const string Cosmos = """
        model: evolved
        lattice: {box: 8}
        cosmology: {size: 2000, start_redshift: 2, redshifts: [1.5, 1], sigma_8: 2}
        observer: {nside: 1, redshifts: [0.1], position: [0.26, 0.5, 0.1]}
        """;

    /// <summary>Its particles feel the force below the mesh across the borders. It has layers for only two processes.</summary>
    private const string Halos = """
        model: evolved
        lattice: {box: 4}
        cosmology: {size: 300, particles: 16, sigma_8: 12, start_redshift: 9, redshifts: [6]}
        """;

    /// <summary>Dust on the vertices, whose mesh shears before the last row.</summary>
    private const string Dust = """
        model: evolved
        lattice: {box: [6, 4, 4]}
        masses: [{at: dust, total: 0.05, modes: [{k: [1, 1, 0], amplitude: 0.4}]}]
        max_time: 40
        samples: 9
        """;

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Needs(Needs.Mpich)]
    [Trait("Category", "Slow")]
    public void TwoAndThreeProcessesWriteAndPrintWhatOneDoes()
    {
        foreach ((string name, string scenario) in ((string, string)[])[("cosmos", Cosmos), ("dust", Dust), ("halos", Halos)])
        {
            Outcome alone = box.Run("run", box.Write($"{name}.yaml", scenario), "--out", name).Expect(0);
            string[] expected = box.Digest(name);
            foreach (int count in (int[])[2, 3])
            {
                Outcome shared = Sandbox.Finish(Launch(count, "run", $"{name}.yaml", "--out", name, "--force")).Expect(0);
                Assert.Equal(expected, box.Digest(name));
                Assert.Equal(alone.Output, shared.Output);
                Assert.Single(Lines(shared.Error), line => line.StartsWith("Solved and written", StringComparison.Ordinal));
            }
        }

        Assert.NotEqual("max-time", box.Json("dust/summary.json").GetProperty("end").GetProperty("reason").GetString());
    }

    [Needs(Needs.Mpich)]
    [Trait("Category", "Slow")]
    public void AScenarioOnStandardInputReachesEveryProcess()
    {
        box.Run("run", box.Write("in.yaml", Dust), "--set", "max_time=0.2", "--out", "alone").Expect(0);
        Process shared = Launch(2, "run", "-", "--set", "max_time=0.2", "--out", "shared");
        shared.StandardInput.Write(Dust);
        Sandbox.Finish(shared).Expect(0);
        Assert.Equal(box.Digest("alone"), box.Digest("shared"));
    }

    [Needs(Needs.Mpich)]
    [Trait("Category", "Slow")]
    public void WhatCannotBeSharedOrSolvedIsSaidOnce()
    {
        box.Write("in.yaml", Dust);
        box.Write("taken/notes.txt", "mine");
        Refused(Launch(4, "run", "in.yaml", "--out", "out"), 2, "room for at most 3 processes");
        Refused(Launch(2, "run", "--out", "out"), 2, "only an evolved box");
        Refused(Launch(2, "run", "in.yaml", "--set", "lambda=much", "--out", "out"), 2, "lambda");
        Refused(Launch(2, "run", "in.yaml", "--set", "masses.0.total=1000", "--out", "out"), 3, "no solution");
        Refused(Launch(2, "run", "in.yaml", "--out", "taken"), 2, "left alone");
        Refused(Launch(2, "run", "in.yaml", "--threads"), 2, "--threads");
        Refused(Launch(2, "sweep", "in.yaml", "--out", "out"), 2, "only 'regge run'");

        // The launcher starts a second program after a colon. Here only that one meets the fault.
        string[] first = [Needs.Launcher!, "-n", "2", .. Sandbox.Program, "run", "in.yaml", "--out", "out", ":", "-n", "1", .. Sandbox.Program, "run"];
        Refused(box.StartCommand([.. first, "missing.yaml"]), 2, "in process 2: missing.yaml");
        Refused(box.StartCommand([.. first, "in.yaml", "--set", "samples=3"]), 2, "differ from those of the first process");

        // MPI cannot be finished before it has started, so here the launcher chooses the exit code.
        box.Environment[StartupHook.StartSeconds] = "1";
        Outcome stranded = Sandbox.Finish(Launch(1, "run", "in.yaml", "--out", "out", ":", "-n", "1", "true"));
        Assert.NotEqual(0, stranded.Code);
        Assert.Contains("have not started MPI", stranded.Error);

        box.Environment.Clear();
        box.Environment[LibrarySearch.Variable] = "libm.so.6";
        Refused(Launch(2, "run", "in.yaml", "--out", "out"), 2, "not MPI's library");
        Assert.Equal(["in.yaml", "taken"], Directory.GetFileSystemEntries(box.Root).Select(Path.GetFileName).Order());
    }

    [Needs(Needs.Mpich)]
    [Trait("Category", "Slow")]
    public void AKilledOrTerminatedRunResumesOnOtherProcessesToTheSameBytes()
    {
        box.Run("run", box.Write("in.yaml", Cosmos), "--out", "alone").Expect(0);
        string checkpoint = box.Path(".out.partial/work/slices.checkpoint");

        box.Hold.At(0.3);
        Process three = box.WhenHeld(Launch(3, "run", "in.yaml", "--out", "out"));
        using (Process second = ProcessOfRank(1))
        {
            second.Kill();
        }

        Assert.NotEqual(0, Sandbox.Finish(three).Code);
        byte[] earlier = File.ReadAllBytes(checkpoint);

        box.Hold.At(0.8);

        // Once it has passed on a signal, MPICH's launcher may drop the exit codes. So a shell, which outlives the signal, notes each one.
        string[] noting = ["sh", "-c", "trap : TERM; \"$@\"; echo $? > code.$PMI_RANK", "sh"];
        Process two = box.WhenHeld(box.StartCommand([Needs.Launcher!, "-n", "2", .. noting, .. Sandbox.Program, "run", "in.yaml", "--out", "out", "--resume"]));
        Sandbox.Signal(two, "TERM");
        Assert.Contains("--resume", Sandbox.Finish(two).Error);
        Assert.Equal(["130\n", "130\n"], [box.Read("code.0"), box.Read("code.1")]);
        Assert.NotEqual(earlier, File.ReadAllBytes(checkpoint));

        box.Hold.Release();
        box.Run("run", "in.yaml", "--out", "out", "--resume").Expect(0);
        Assert.Equal(box.Digest("alone"), box.Digest("out"));
        Assert.Contains("nothing to resume", Sandbox.Finish(Launch(2, "run", "in.yaml", "--out", "out", "--resume")).Expect(0).Output);
    }

    private static string[] Lines(string text) => text.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    internal static void Refused(Process process, int code, string words)
    {
        Outcome outcome = Sandbox.Finish(process).Expect(code);
        Assert.Equal("", outcome.Output);
        Assert.Contains(words, Assert.Single(Lines(outcome.Error), line => line.StartsWith("error: ", StringComparison.Ordinal)));
    }

    private Process Launch(int count, params string[] arguments) => box.StartCommand([Needs.Launcher!, "-n", $"{count}", .. Sandbox.Program, .. arguments]);

    /// <summary>Each process of the program leaves its own number with the hold.</summary>
    private Process ProcessOfRank(int rank) => Process.GetProcessById(int.Parse(File.ReadAllText(Path.Combine(box.Hold.Folder, $"rank {rank}"))));
}
