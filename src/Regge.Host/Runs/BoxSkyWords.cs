using Regge.Host.Scenarios;

namespace Regge.Host.Runs;

/// <summary>What a summary says of the sky in a box.</summary>
internal static class BoxSkyWords
{
    /// <summary>This goes wherever the scatter does.</summary>
    public const string Caveat = "The mesh adds to the mean and to the scatter. The same box with even dust shows how much.";

    /// <param name="unit">Of the Hubble rate, after a space; or nothing.</param>
    public static IEnumerable<string> Lines(BoxSky sky, IReadOnlyDictionary<string, double> found, string unit)
    {
        int count = sky.Directions.Count;
        yield return "";
        yield return $"The observer has {count:N0} {(count == 1 ? "beam" : "beams")} of {Numbers.Round(found["beam"], 3)} radians, in {RayTable.FileName}.";
        if (sky.Shells is [.., SkyShell last])
        {
            yield return $"At z = {Numbers.Format(last.Redshift)} the distance differs from the smooth universe's by {Numbers.Round(100 * last.Mean, 2)}%, "
                + $"with a scatter of {Numbers.Round(100 * last.Scatter, 2)}% over the sky.";
        }

        string Fitted(string key, int digits, double factor = 1) =>
            Numbers.Round(factor * found[key], digits) + (found.TryGetValue($"{key}_error", out double error) ? $" ± {Numbers.Round(factor * error, 2)}" : "");
        yield return found.ContainsKey("hubble_fit")
            ? $"An astronomer there fits H₀ = {Fitted("hubble_fit", 4)}{unit} nearby, and the true one is {Numbers.Round(found["hubble_true"], 4)}."
            : "No H₀ is fitted, as that needs an expanding universe and a redshift of at most 0.1.";
        if (found.TryGetValue("hubble_dipole", out double dipole) && dipole > 0)
        {
            IEnumerable<string> towards = "xyz".Select(axis => $"{Math.Round(found[$"hubble_dipole_{axis}"] / dipole, 2) + 0.0:F2}");
            yield return $"Its dipole is {Fitted("hubble_dipole", 2, 100)}% of it, towards ({string.Join(", ", towards)}).";
        }

        yield return found.ContainsKey("omega_lambda_fit")
            ? $"The whole range gives Ω_Λ = {Fitted("omega_lambda_fit", 3)}, and the true one is {Numbers.Round(found["omega_lambda_true"], 3)}."
            : "No Ω_Λ is fitted, as that needs an expanding universe and three redshifts, one of them at least 0.3.";
        yield return "An error here is that of the uneven sky alone. regge converge estimates the mesh's.";
    }
}
