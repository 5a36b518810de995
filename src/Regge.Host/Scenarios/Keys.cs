namespace Regge.Host.Scenarios;

/// <summary>The keys that several models take. A model lists those that it does, with its own defaults and choices.</summary>
internal static class Keys
{
    public const string Untitled = "untitled";

    /// <summary>What turns off a key of the kind <see cref="Kind.NumberOrNone"/>.</summary>
    public const string None = "none";

    public static readonly Key At = new("at", Kind.Choice, "Where the masses lie.") { Default = "cells", Label = "place of the masses" };

    public static readonly Key Total =
        Magnitude("total", "The whole set's mass; per cell on an unbounded lattice.", "1") with
        {
            RequiredUnless = ["mass", "file"],
            Label = "total mass",
            IsMass = true,
        };

    public static readonly Key Each =
        Magnitude("mass", "Each mass or ball, instead of total.", "0.2", "cells", "vertices", "faces", "edges", "point", "balls") with
        {
            Replaces = Total.Name,
            Label = "each mass",
            IsMass = true,
        };

    public static readonly Key Name = new("name", Kind.Text, "Free text, shown in summaries and figures.") { Default = Untitled };

    public static readonly Key Lattice =
        new("lattice", Kind.Lattice, "A name, or a Schläfli symbol such as {3,3,5}. A model with a mesh also takes {file: PATH}, or {box: 16} cubes.");

    public static readonly Key Masses = new("masses", Kind.Sets, "Sets of masses, which add up; [] is vacuum.") { Default = OneSet("cells") };

    public static readonly Key Lambda = new("lambda", Kind.Number, "The cosmological constant Λ, of either sign.")
    {
        Default = 0.0,
        Label = "Λ",
        Dimension = new(-2, 0),
    };

    public static readonly Key Until = new("until", Kind.Choice, "How far to go: while struts are time-like, that one slice, or on to θ = 0.")
    {
        Default = "null-struts",
        Choices = ["null-struts", "time-symmetry", "big-bang"],
    };

    public static readonly Key MaxLength = Magnitude("max_length", "Stops a growing history at this edge length.", "10") with
    {
        Label = "greatest edge length",
        Dimension = new(1, 0),
    };

    public static readonly Key Step = Magnitude(
        "step", "δt. By default a regular lattice has continuous time, and an evolved mesh chooses δt as the universe changes.", "0.05") with
    {
        Label = "step δt",
        Dimension = new(0, 1),
    };

    public static readonly Key Samples = new("samples", Kind.Whole, "The number of rows.") { Minimum = 2, Maximum = Limits.Samples };

    public static readonly Key MassUnit = new("mass_unit", Kind.Number, "A mass of 1 in solar masses. Summaries and figures then also show Mpc and Gyr.")
    {
        Example = "1e23",
        Label = "unit of mass (solar masses)",
        Minimum = 1e-60,
        Maximum = 1e60,
    };

    public static Key? Find(Key[] keys, string written)
    {
        foreach (Key key in keys)
        {
            if (Spelling.Same(written, key.Name))
            {
                return key;
            }
        }

        return null;
    }

    /// <summary>A mass, length or rate, which has no default.</summary>
    public static Key Magnitude(string name, string help, string example, params string[] places) =>
        new(name, Kind.Number, help) { Example = example, Minimum = 0, Maximum = Limits.Magnitude, Places = places };

    /// <summary>A total mass of 1 at some place, as a default.</summary>
    public static Settings[] OneSet(string place) => [new Settings([At, Total], new Origin("the default masses")) { [At] = place, [Total] = 1.0 }];

    public static Until UntilOf(Settings settings) => settings.Choose(
        Until, ("null-struts", Regge.Until.NullStruts), ("time-symmetry", Regge.Until.TimeSymmetry), ("big-bang", Regge.Until.BigBang));

    public static Amount AmountOf(Settings set) => set[Total] is double total ? Amount.NewTotal(total) : Amount.NewEach(set.Get<double>(Each));
}
