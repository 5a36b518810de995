namespace Regge.Host.Scenarios.Starts;

/// <summary>The units of length and mass of some initial conditions.</summary>
/// <param name="Length">In Mpc/h.</param>
/// <param name="Mass">In 10¹⁰ M☉/h.</param>
/// <param name="Evidence">How they were told, to follow "as".</param>
internal sealed record GadgetUnits(double Length, double Mass, string Evidence)
{
    /// <summary>Programs differ by nearly this in their G and their M☉.</summary>
    public const double Tolerance = 1e-3;

    /// <summary>3H₀²/8πG, in 10¹⁰ M☉/h for each (Mpc/h)³.</summary>
    private const double CriticalDensity = 27.7537;

    private const double MegaparsecInCentimetres = 3.085678e24, MassUnitInGrams = 1.98841e43;

    private static readonly (double Size, string Name)[] Lengths = [(1e-3, "kpc/h"), (1, "Mpc/h"), (1e-6, "pc/h")];
    private static readonly (double Size, string Name)[] Masses = [(1, "10¹⁰ M☉/h"), (1e-10, "M☉/h")];

    public string LengthName => NameIn(Lengths, Length, 1);

    public string MassName => NameIn(Masses, Mass, 0);

    /// <summary>Gadget-4 may have H₀ in Hubble, and then its units have less of h, or none. This is h over HubbleParam.</summary>
    public static double HubbleFactor(GadgetHeader header) =>
        header.Hubble * header.VelocityInCentimetresPerSecond * MegaparsecInCentimetres / header.LengthInCentimetres / 1e7 is > 0 and double factor
            && Math.Abs(factor - 1) > 1e-5 ? GadgetBackground.Tidy(factor, 6) : 1;

    /// <summary>The units that a header states, or else all the usual ones, the likeliest first. A side in Mpc/h adds the unit that it implies.</summary>
    public static GadgetUnits[] Candidates(GadgetHeader header, double boxSize, double? side)
    {
        double? length = Stated(header.LengthInCentimetres / MegaparsecInCentimetres, Lengths) * HubbleFactor(header);
        double? mass = Stated(header.MassInGrams / MassUnitInGrams, Masses) * HubbleFactor(header);
        double[] masses = mass is double own ? [own] : [.. Masses.Select(unit => unit.Size)];

        // Masses that are ten times too large would fit another pair of units, in a box that is absurdly large or small.
        (double, string)[] lengths = length is double stated ? [(stated, "the file says")] :
        [
            .. Lengths.Where(unit => unit.Size * boxSize is > 2 and < 3e4).Select(unit => (unit.Size, "the total mass shows")),
            .. side is double given ? [(given / boxSize, "the key size shows")] : ((double, string)[])[],
        ];
        return [.. from each in masses from unit in lengths select new GadgetUnits(unit.Item1, each, unit.Item2)];
    }

    /// <summary>The Ω_m of a total mass in a box.</summary>
    public double Omega(double totalMass, double boxSize) => totalMass * Mass / (CriticalDensity * Math.Pow(boxSize * Length, 3));

    private static double? Stated(double? size, (double Size, string Name)[] usual) =>
        size is > 0 and < double.PositiveInfinity
            ? usual.Select(unit => unit.Size).FirstOrDefault(unit => Math.Abs((size.Value / unit) - 1) < Tolerance, size.Value)
            : null;

    private static string NameIn((double Size, string Name)[] usual, double size, int basic) =>
        Array.Find(usual, unit => Math.Abs((size / unit.Size) - 1) < 1e-9).Name ?? $"units of {Numbers.Round(size, 6)} × {usual[basic].Name}";
}
