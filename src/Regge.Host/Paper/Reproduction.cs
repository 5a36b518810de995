using Regge.Checks;
using Regge.Host.Runs;

namespace Regge.Host.Paper;

/// <summary>The report of <c>regge reproduce</c>, part by part.</summary>
internal static class Reproduction
{
    public const string ReportFile = "report.html";

    public static Report Write(string folder, IProgress<double> progress, CancellationToken cancellation)
    {
        var report = new Report(folder);
        var universes = new Catalogue(cancellation);

        // The large meshes are solved while the rest is drawn.
        Task<Refinement> refining = Task.Run(() => PaperChecks.Refinement(cancellation), cancellation);
        Task<AllEquations> evolving = Task.Run(() => new AllEquations(universes, cancellation), cancellation);
        Task<FreeParticles> freeing = Task.Run(() => new FreeParticles(cancellation), cancellation);
        Task<BoxLight> looking = Task.Run(() => new BoxLight(cancellation), cancellation);
        IReadOnlyList<Radii> radii = PaperChecks.Radii();
        Action[] parts =
        [
            () => PaperPlots.Regular(report, universes),
            () => PaperPlots.Perturbed(report, universes),
            () => OpenQuestions.Lattices(report, universes, radii),
            () => OpenQuestions.FullOrder(report, universes),
            () => FiniteSteps.Write(report, universes),
            () => UnevenMasses.Write(report, universes, refining.Result),
            () => evolving.Result.Write(report),
            () => freeing.Result.Write(report),
            () => LightThrough.Write(report, universes),
            () => looking.Result.Write(report),
            () => Verdicts.Claims(report, refining.Result),
            () => Verdicts.Assumptions(report, cancellation),
            () => Verdicts.Corrections(report),
        ];
        for (int i = 0; i < parts.Length; i++)
        {
            progress.Report((double)i / parts.Length);
            parts[i]();
        }

        report.Save(
            ReportFile,
            "Regge calculus models of closed lattice universes, recomputed",
            $"Regge {Summary.Version} computed every figure and number on this page, in units G = c = 1. The first two parts reproduce the eight "
            + "plots and three tables of R. G. Liu and R. M. Williams, Phys. Rev. D 93, 023502 (2016), arXiv:1502.03000, and have that "
            + "paper's numbers, as its equations do. Regge's own figures and tables are numbered from R1. "
            + "The last three parts test it, and those between answer questions that it leaves open.");
        return report;
    }
}
