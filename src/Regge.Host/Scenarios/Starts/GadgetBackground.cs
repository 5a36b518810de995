namespace Regge.Host.Scenarios.Starts;

/// <summary>The redshift and the cosmology that a Gadget header gives. Programs write 0 for what they do not know.</summary>
internal sealed class GadgetBackground
{
    /// <summary>Radiation and massive neutrinos leave Ω_m + Ω_Λ short of 1 by up to this.</summary>
    private const double MostRadiation = 2e-3;

    private readonly Func<string, InputException> fault;

    public GadgetBackground(GadgetHeader header, Func<string, InputException> fault)
    {
        this.fault = fault;
        (OmegaMatter, HubbleParam) = (Known("Omega0", header.OmegaMatter), Known("HubbleParam", header.HubbleParam));
        BoxSize = Known("BoxSize", header.BoxSize) ?? throw fault("BoxSize is 0, so these are not the initial conditions of a periodic box");
        Redshift = RedshiftOf(Known("Time", header.Time), Known("Redshift", header.Redshift));
        double curvature = 1 - OmegaMatter - header.OmegaLambda ?? 0;
        if (!(Math.Abs(curvature) <= MostRadiation))
        {
            throw fault(
                $"its background is curved: Ω_m = {OmegaMatter} and Ω_Λ = {Numbers.Round(header.OmegaLambda!.Value)} leave "
                + $"Ω_k = {Numbers.Round(curvature, 3)}. A periodic box in relativity must be flat on average");
        }

        Radiation = curvature > 2e-5 ? curvature : null;
    }

    public double BoxSize { get; }

    public double? Redshift { get; }

    public double? OmegaMatter { get; }

    public double? HubbleParam { get; }

    /// <summary>1 − Ω_m − Ω_Λ, if that is more than rounding.</summary>
    public double? Radiation { get; }

    /// <summary>A number without the noise of its last digits.</summary>
    public static double Tidy(double value, int digits = 12) => double.Parse(Numbers.Round(value, digits));

    /// <summary>Whether a number, as it is written, is what another rounds to.</summary>
    private static bool IsRoundingOf(double exact, double written)
    {
        int digits = Enumerable.Range(1, 17).First(count => Tidy(written, count) == written);
        return Math.Abs(exact - written) <= 0.500001 * Math.Pow(10, Math.Floor(Math.Log10(written)) + 1 - digits);
    }

    /// <summary>A value that was once a float gets back its short form.</summary>
    private double? Known(string name, double? value) => value switch
    {
        null or 0 => null,
        double x when x > 0 && double.IsFinite(x) => (float)x == x ? double.Parse(((float)x).ToString()) : x,
        _ when name == "Redshift" && value > -1e-6 && value < 0 => null,
        _ => throw fault($"the header's {name} is {value}, and must be positive and finite"),
    };

    /// <summary>Either may be rounded. Gadget itself goes by Time, which is the scale factor.</summary>
    private double? RedshiftOf(double? time, double? redshift)
    {
        if (time is not double a)
        {
            return redshift;
        }

        double ofTime = a < 1 ? Tidy((1 / a) - 1) : redshift is null
            ? throw fault($"its Time is {a}, which as a scale factor is today or later. Initial conditions must be from a redshift above 0")
            : 0;
        double gap = Math.Abs((a * (1 + redshift)) - 1 ?? 0);
        return redshift is not double z ? ofTime
            : gap < 1e-6 || (gap < 0.03 && IsRoundingOf(1 / (1 + z), a)) ? Tidy(z)
            : gap < 1e-3 || (gap < 0.03 && IsRoundingOf(ofTime, z)) ? ofTime
            : throw fault($"the header contradicts itself: Time = {a} is the redshift {Numbers.Round((1 / a) - 1, 5)}, but Redshift = {z}");
    }
}
