using Regge.Host.Figures;
using Regge.Host.Runs;

namespace Regge.Host.Paper;

/// <summary>The Hubble diagram of the flat lattice.</summary>
internal static class LightThrough
{
    private static readonly double[] Lengths = [1e3, 1e4, 1e5];

    public static void Write(Report report, Catalogue universes)
    {
        Sky[] skies = [.. Lengths.Select(l => universes.Of("lattice=4-3-4", $"observer={{l: {l}, max_redshift: 1}}", "samples=2").History.Sky!)];
        Sky finest = skies[^1];
        HubblePoint last = finest.Diagram[^1];
        report.Section("Light through the lattice");
        report.Paragraph(
            "Does a lumpy universe look like a smooth one? Here an observer in the flat lattice of cubes, with a mass of 1 in each, looks back to z = 1. "
            + "d_affine is the distance for a beam that nothing focuses, d_thin for a thin beam that the walls focus, and d_wide for a wide beam that the "
            + "edges focus too. " + string.Join(' ', SkyWords.Caveat));
        report.Figure(
            "hubble-diagram",
            new Figure("The Hubble diagram of the flat lattice", "mean redshift z", "angular-diameter distance", SkyFigures.Curves(finest, (_, own) => own)),
            ("z", "distance"),
            $"At z = 1, d_affine, d_thin and d_wide are "
            + $"{Plots.List(new[] { last.Affine, last.Thin, last.Wide }.Select(own => own / last.Flrw!.Value))} of FLRW's distance.");
        report.Table(
            "apparent-lambda",
            "The scatter of the redshift at z = 1, and the Ω_Λ that a fit of flat FLRW finds in each distance, as the cells shrink. The true Λ is 0.",
            ["Hl", "Scatter of z, over 1 + z", .. SkyWords.Fits.Select(fit => $"Ω_Λ by {fit.Distance}")],
            skies.Select(sky => sky.Diagnostics).Select(found => (string[])
                [$"{found["cell_size"]:F4}", Plots.Small(found["z_scatter"]), .. SkyWords.Fits.Select(fit => $"{Math.Round(found[fit.Key], 3) + 0.0:F3}")]));
    }
}
