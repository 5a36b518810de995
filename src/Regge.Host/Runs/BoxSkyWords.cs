using Regge.Host.Scenarios;

namespace Regge.Host.Runs;

/// <summary>What a summary says of the sky in a box.</summary>
internal static class BoxSkyWords
{
    /// <summary>This goes wherever the scatter does.</summary>
    public const string Caveat = "The mesh adds to the mean and to the scatter. The same box with even dust shows how much.";

    private const string NoHubble = "No H₀ is fitted, as that needs an expanding universe and a redshift within observer.fit, which by default ends at 0.1.";

    public static IEnumerable<string> Lines(History history) => history.BoxSkies switch
    {
        [] => [],
        [BoxSky sky] => OfOne(sky, history.Diagnostics, UnitOf(history)),
        _ => OfSeveral(history.BoxSkies, history.Diagnostics, UnitOf(history)),
    };

    /// <summary>Of the Hubble rate, after a space; or nothing.</summary>
    private static string UnitOf(History history) => history.Cosmos is null ? "" : " km/s/Mpc";

    private static string Fitted(IReadOnlyDictionary<string, double> found, string key, int digits, double factor = 1) =>
        Numbers.Round(factor * found[key], digits) + (found.TryGetValue($"{key}_error", out double error) ? $" ± {Numbers.Round(factor * error, 2)}" : "");

    private static string Beams(BoxSky sky, IReadOnlyDictionary<string, double> found) =>
        $"{sky.Directions.Count:N0} {(sky.Directions.Count == 1 ? "beam" : "beams")} of {Numbers.Round(found["beam"], 3)} radians, in {RayTable.FileName}.";

    private static IEnumerable<string> OfSeveral(IReadOnlyList<BoxSky> skies, IReadOnlyDictionary<string, double> found, string unit)
    {
        yield return "";
        yield return $"Each of the {skies.Count:N0} observers has {Beams(skies[0], found)} Their places and fits are in observers.csv.";
        if (found.ContainsKey("hubble_fit"))
        {
            yield return $"On average they fit H₀ = {Fitted(found, "hubble_fit", 4)}{unit}, and the true one is {Numbers.Round(found["hubble_true"], 4)}.";
            yield return $"From one to another it has a standard deviation of {Fitted(found, "hubble_spread", 2)}{unit}.";
        }
        else
        {
            yield return NoHubble;
        }

        if (found.ContainsKey("omega_lambda_fit"))
        {
            yield return $"On average they fit Ω_Λ = {Fitted(found, "omega_lambda_fit", 3)}, "
                + $"and the true one is {Numbers.Round(found["omega_lambda_true"], 3)}.";
        }

        yield return "These errors take the observers as independent. They share one box, so the true errors are larger.";
        yield return "The box lacks the longest and the shortest waves. hubble_spread.csv shows what that and the mesh do to the spread.";
    }

    private static IEnumerable<string> OfOne(BoxSky sky, IReadOnlyDictionary<string, double> found, string unit)
    {
        yield return "";
        yield return $"The observer has {Beams(sky, found)}";
        if (sky.Shells is [.., SkyShell last])
        {
            yield return $"At z = {Numbers.Format(last.Redshift)} the distance differs from the smooth universe's by {Numbers.Round(100 * last.Mean, 2)}%, "
                + $"with a scatter of {Numbers.Round(100 * last.Scatter, 2)}% over the sky.";
        }

        yield return found.ContainsKey("hubble_fit")
            ? $"An astronomer there fits H₀ = {Fitted(found, "hubble_fit", 4)}{unit} nearby, and the true one is {Numbers.Round(found["hubble_true"], 4)}."
            : NoHubble;
        if (found.TryGetValue("hubble_dipole", out double dipole) && dipole > 0)
        {
            IEnumerable<string> towards = "xyz".Select(axis => $"{Math.Round(found[$"hubble_dipole_{axis}"] / dipole, 2) + 0.0:F2}");
            yield return $"Its dipole is {Fitted(found, "hubble_dipole", 2, 100)}% of it, towards ({string.Join(", ", towards)}).";
        }

        yield return found.ContainsKey("omega_lambda_fit")
            ? $"The whole range gives Ω_Λ = {Fitted(found, "omega_lambda_fit", 3)}, and the true one is {Numbers.Round(found["omega_lambda_true"], 3)}."
            : "No Ω_Λ is fitted, as that needs an expanding universe and three redshifts, one of them at least 0.3.";
        yield return "An error here is that of the uneven sky alone. regge converge estimates the mesh's.";
    }
}
