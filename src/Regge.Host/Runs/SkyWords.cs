using Regge.Host.Scenarios;

namespace Regge.Host.Runs;

/// <summary>What a summary says of the light that an observer sees.</summary>
internal static class SkyWords
{
    /// <summary>This goes wherever the distances do.</summary>
    public static IReadOnlyList<string> Caveat { get; } =
    [
        "The redshift is physics. The three distances differ however small the cells are, so read them together.",
        "The focusing of a thin beam, and what it adds to the apparent Ω_Λ, is an artefact of flat cells, not dark energy.",
    ];

    /// <summary>Each distance, and the key of its apparent Ω_Λ.</summary>
    public static IReadOnlyList<(string Distance, string Key)> Fits { get; } =
        [.. new[] { "affine", "thin", "wide" }.Select(beam => ($"d_{beam}", $"omega_lambda_{beam}"))];

    public static IEnumerable<string> Lines(Sky sky)
    {
        IReadOnlyDictionary<string, double> found = sky.Diagnostics;
        yield return "";
        yield return $"The observer at t = {Numbers.Round(sky.Time)} has {sky.RayCount:N0} {(sky.RayCount == 1 ? "ray" : "rays")}, in {RayTable.FileName}: "
            + $"{found["rays_at_start"]:N0} reach the history's start, {found["rays_at_edge"]:N0} meet an edge and {found["rays_grazing"]:N0} graze a wall.";
        if (sky.Diagram is [.., HubblePoint last])
        {
            yield return $"At the last look-back time the mean redshift is {Numbers.Round(last.Redshift, 6)}, "
                + $"with a scatter of {Numbers.Round(last.Scatter, 2)} of 1 + z.";
        }

        string Fitted(string key) => found.TryGetValue(key, out double omega) ? $"{Math.Round(omega, 2) + 0.0:F2}" : "none";
        yield return Fits.Any(fit => found.ContainsKey(fit.Key))
            ? $"Apparent Ω_Λ: {string.Join(", ", Fits.Select(fit => $"{Fitted(fit.Key)} by {fit.Distance}"))}."
            : "No apparent Ω_Λ is fitted, as that needs several redshifts from near 0 up to 1.";
        foreach (string line in Caveat)
        {
            yield return line;
        }
    }
}
