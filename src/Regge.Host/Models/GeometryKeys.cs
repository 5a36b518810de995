using Regge.Host.Scenarios;

namespace Regge.Host.Models;

/// <summary>The keys of a box's geometry, their binding, and what the summary says of it.</summary>
internal static class GeometryKeys
{
    /// <summary>This goes wherever the column <c>backreaction</c> of a box of particles might be taken for the matter's.</summary>
    public const string OfSlices = "The column backreaction is that of the slices. They expand evenly, so it is only their shear, and not the matter's.";

    private static readonly Key Radii = new("radii", Kind.Numbers, "The spheres' radii, in Mpc/h or else in fractions of the side. By default from a cube up.")
    {
        Example = "[0.125, 0.25]",
    };

    public static Key Geometry { get; } = new(
        "geometry", Kind.Group, "Measures the potential, the frame dragging and the curvature of a cubic box of particles. {} has every default.")
    {
        Example = "{}",
        Inner = [Radii],
    };

    public static BoxGeometry? Bind(Settings scenario) => scenario[Geometry] is Settings given ? new() { Radii = (double[]?)given[Radii] } : null;

    public static IEnumerable<string> Remarks(History history)
    {
        IReadOnlyDictionary<string, double> found = history.Diagnostics;
        if (!found.ContainsKey("phi_rms"))
        {
            yield break;
        }

        string Size(string key) => $"{Numbers.Round(found[key], 4)} from the lattice, and {Numbers.Round(found[key + "_matter"], 4)} from the particles";
        yield return "";
        yield return $"On the last row the potential Φ has a root mean square of {Size("phi_rms")}.";
        yield return $"That of the frame dragging B is {Size("b_rms")}.";
        yield return "Each difference is the error of Einstein's constraints alone.";
        yield return "Both routes lack waves shorter than two cubes, and share the evolution's error.";
        if (history.Tables.Single(table => table.Name == "spheres").Rows.FirstOrDefault(row => row["t"] == history.End["t"]) is Row least)
        {
            yield return $"Among spheres of radius {Numbers.Round(least["radius"], 4)}{(history.Cosmos is null ? "" : " Mpc/h")}, the local H varies by "
                + $"{Numbers.Round(100 * least["hubble"], 2)}%, and the matter's backreaction Ω_Q by {Numbers.Round(least["backreaction"], 2)}.";
            yield return "One run cannot give their errors, as the mesh smooths them. Over the whole box Ω_Q should be 0, and is "
                + $"{Numbers.Round(found["backreaction_matter"], 2)}.";
        }

        yield return OfSlices;
    }
}
