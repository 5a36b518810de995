namespace Regge.Host.Scenarios.Starts;

/// <summary>What a scenario says of its initial conditions. What it does not say is null.</summary>
/// <param name="VelocityUnit">In km/s.</param>
internal readonly record struct GadgetKeys(double? Size, double? Redshift, double? OmegaMatter, double? ReducedHubble, double? VelocityUnit);

/// <summary>A set of initial conditions in Regge's terms. The file's own values hold, and a scenario's keys supply only what it lacks.</summary>
internal sealed class GadgetStart : IInitialConditions
{
    private readonly GadgetSet set;
    private readonly GadgetBackground background;
    private readonly double velocityUnit;

    /// <param name="fault">Makes the error of a key of <c>cosmology</c>, by its name.</param>
    public GadgetStart(GadgetSet set, GadgetKeys keys, Func<string, string, InputException> fault)
    {
        (this.set, GadgetHeader header) = (set, set.Header);
        InputException OfFile(string problem) => new(new Origin(set.Pieces[0].Path), null, problem);
        double? Agreed(string key, double? given, double? own, double tolerance, double offset = 0) =>
            Math.Abs(((given + offset) / (own + offset)) - 1 ?? 0) <= tolerance
                ? own ?? given
                : throw fault(key, $"{given} contradicts the initial conditions, which have {Numbers.Round(own!.Value)}. Leave this key out");

        background = new GadgetBackground(header, OfFile);
        Redshift = Agreed("start_redshift", keys.Redshift, background.Redshift, 1e-3, offset: 1)
            ?? throw fault("start_redshift", "must be given, as the initial conditions have neither a Time nor a Redshift");
        double? ownHubble = background.HubbleParam * GadgetUnits.HubbleFactor(header);
        ReducedHubble = Agreed("h", keys.ReducedHubble, ownHubble is double h ? GadgetBackground.Tidy(h) : null, 1e-3);
        double? omega = Agreed("omega_m", keys.OmegaMatter, background.OmegaMatter, 1e-3);
        GadgetUnits units = UnitsOf(keys.Size, omega, fault, OfFile);
        Size = Agreed("size", keys.Size, GadgetBackground.Tidy(background.BoxSize * units.Length), 1e-4)!.Value;
        double? ofMasses = set.TotalMass is double total ? units.Omega(total, background.BoxSize) : null;
        OmegaMatter = omega ?? GadgetBackground.Tidy(ofMasses!.Value, 6);

        double? stated = header.VelocityInCentimetresPerSecond is > 0 and double own ? own / 1e5 : null;
        double speed = set.TypicalVelocity / Math.Sqrt(1 + Redshift);
        velocityUnit = Agreed("velocity_unit", keys.VelocityUnit, stated, 1e-3) ?? (speed > 0.03 * Cosmology.SpeedUnit && double.IsFinite(speed)
            ? throw fault(
                "velocity_unit", $"must be given. The file states none, and in km/s its particles would start at about {speed:N0} km/s. Are they in m/s?")
            : 1);

        string files = set.Pieces.Length > 1 ? $", in {set.Pieces.Length} files" : "";
        Remarks =
        [
            $"The initial conditions are {set.Count:N0} particles in Gadget's {set.Format}{files}, "
                + $"at z = {Numbers.Round(Redshift)} in a side of {Numbers.Round(Size)} Mpc/h. "
                + (ofMasses is double weighed ? $"Their masses give Ω_m = {Numbers.Round(weighed, 4)}." : "They have no masses, and are taken to be equal.")
                + (ReducedHubble is null ? " They give no h, so it has its default." : ""),
            $"Their lengths are in {units.LengthName}{(ofMasses is null ? "" : $" and their masses in {units.MassName}")}, as {units.Evidence}. "
                + "Their velocities are in "
                + $"{velocityUnit switch { 1 => "km/s", 1e-3 => "m/s", 1e-5 => "cm/s", _ => $"units of {velocityUnit} km/s" }} over √a, as "
                + (stated is not null ? "the file says." : keys.VelocityUnit is not null ? "the key velocity_unit says." : "is usual; the file does not say."),
            .. IsNewtonian ? (string[])[] : ["They are Regge's own, and so are already on a slice of even expansion."],
        ];
        Warnings = background.Radiation is double rest
            ?
            [
                new Warning(
                    "radiation",
                    $"In the initial conditions Ω_m + Ω_Λ is {Numbers.Round(rest, 2)} short of 1, so they were probably made with radiation, which "
                    + $"Regge lacks. At the start it would be {Numbers.Round(100 * rest * (1 + Redshift) / OmegaMatter, 2)}% of the density, and the "
                    + "growth will be wrong by about as much. In monofonIC, set ZeroRadiation = true."),
            ]
            : [];
    }

    public double Size { get; }

    public double Redshift { get; }

    public double OmegaMatter { get; }

    public double? ReducedHubble { get; }

    public string[] Remarks { get; }

    public Warning[] Warnings { get; }

    public int Count => set.Count;

    public bool IsNewtonian => !set.Header.IsOnEvenSlice;

    /// <summary>Gadget's velocities are peculiar ones over √a.</summary>
    public IEnumerable<GivenParticle> Read(int first, int count) =>
        set.Read(first, count, set.Header.BoxSize, Cosmology.SpeedUnit * Math.Sqrt(1 + Redshift) / velocityUnit);

    /// <summary>The units in which the masses give Ω_m.</summary>
    private GadgetUnits UnitsOf(double? size, double? omega, Func<string, string, InputException> fault, Func<string, InputException> ofFile)
    {
        (GadgetHeader header, double box) = (set.Header, background.BoxSize);
        GadgetUnits[] candidates = GadgetUnits.Candidates(header, box, size);
        bool isStated = header.LengthInCentimetres > 0;
        if (omega is not double wanted)
        {
            return candidates is [GadgetUnits only] && isStated && set.TotalMass is not null
                ? only
                : throw fault("omega_m", "must be given. The initial conditions state neither it nor their units, so their masses cannot tell it");
        }

        if (set.TotalMass is not double total)
        {
            return isStated || size is not null
                ? candidates[^1]
                : throw fault(
                    "size", $"must be given, in Mpc/h. The initial conditions have no masses and no units, so the unit of BoxSize = {box} cannot be told");
        }

        double Miss(GadgetUnits units) => Math.Abs(Math.Log(units.Omega(total, box) / wanted));
        GadgetUnits? nearest = candidates.FirstOrDefault(units => Miss(units) <= GadgetUnits.Tolerance) ?? candidates.MinBy(Miss);
        return nearest is not null && Miss(nearest) <= GadgetUnits.Tolerance ? nearest : throw ofFile(
            $"the particles' masses contradict Ω_m = {wanted}"
            + (nearest is null ? "" : $": in {nearest.LengthName} and {nearest.MassName} they give {Numbers.Round(nearest.Omega(total, box), 4)}")
            + (isStated ? "" : ", and no other usual units fit. If the lengths are in another unit, give the side in Mpc/h as cosmology.size")
            + ". Are some of the particles, such as the baryons, missing?");
    }
}
