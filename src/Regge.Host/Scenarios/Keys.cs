namespace Regge.Host.Scenarios;

/// <summary>Every key of a scenario, declared once. Defaults and limits are the model's.</summary>
internal static class Keys
{
    public const string Untitled = "untitled";

    private const Models Lattices = Models.Regular | Models.General;

    private static readonly RegularScenario Regular = new();
    private static readonly PerturbedScenario Perturbed = new();

    public static readonly Key At = new("at", Kind.Choice, Lattices, "Where the masses lie.")
    {
        Default = _ => "cells",
        Choices =
        [
            new("cells"), new("vertices"), new("faces", Models.Regular), new("edges", Models.Regular),
            new("point", Models.Regular), new("dust", Models.General), new("balls", Models.General),
        ],
    };

    public static readonly Key Total = Magnitude("total", Lattices, "The whole set's mass; per cell on an unbounded lattice.", "1");

    public static readonly Key Each = Magnitude(
        "mass", Lattices, "Each mass or ball, instead of total.", "0.2", "cells", "vertices", "faces", "edges", "point", "balls");

    public static readonly Key Distance = Magnitude(
        "distance", Models.Regular, "v: the distance from the cell's centre, over the edge length.", "0.1", "point");

    public static readonly Key Barycentric = new("barycentric", Kind.Weights, Models.Regular, "Four weights in a tetrahedron, instead of distance.")
    {
        Example = "[0.4, 0.3, 0.2, 0.1]",
        Places = ["point"],
    };

    public static readonly Key Count = Magnitude(
        "count", Models.Regular, "How many masses there are at such points, for mass; per cell on an unbounded lattice.", "20", "point");

    public static readonly Key Only = new("only", Kind.Indices, Models.General, "Picks some cells or vertices, counted from 0 on the subdivided mesh.")
    {
        Example = "[0, 7]",
        Places = ["cells", "vertices"],
    };

    public static readonly Key Table = new("file", Kind.File, Models.General, "A table of index and mass, instead of total or mass.")
    {
        Example = "masses.csv",
        Places = ["cells", "vertices"],
    };

    public static readonly Key Radius = Magnitude("radius", Models.General, "Each ball's radius, as a chord of the unit sphere.", "0.6", "balls");

    public static readonly Key Centres = new("centres", Kind.Centres, Models.General, "5, 8, 16, 24, 120 or 600 on the 600-cell, or a list of 4-vectors.")
    {
        Example = "8",
        Places = ["balls"],
    };

    /// <summary>The keys of a set of masses, in the order in which they are written.</summary>
    public static readonly Key[] OfSet = [At, Total, Each, Distance, Barycentric, Count, Only, Table, Radius, Centres];

    public static readonly Key Name = new("name", Kind.Text, Models.All, "Free text, shown in summaries and figures.") { Default = _ => Untitled };

    public static readonly Key Model = new(
        "model", Kind.Choice, Models.All, "Equal cells; the 5-cell with one mass changed; or any triangulation with any masses.")
    {
        Default = _ => "regular",
        Choices = [new("regular"), new("perturbed"), new("general")],
    };

    public static readonly Key Lattice = new(
        "lattice", Kind.Lattice, Lattices, "A name, or a Schläfli symbol such as {3,3,5}. The general model also takes {file: PATH}.")
    {
        Default = _ => Regular.Lattice,
        Choices = [.. Regge.Lattice.All.Select(lattice => new Choice(lattice.Name, lattice.IsTetrahedral ? Lattices : Models.Regular))],
    };

    public static readonly Key Subdivide = new("subdivide", Kind.Whole, Models.General, "Cuts each edge into f parts, and each cell into f(5f² − 2)/3.")
    {
        Default = _ => 1,
        Minimum = 1,
    };

    public static readonly Key Masses = new("masses", Kind.Sets, Lattices, "Sets of masses, which add up; [] is vacuum.")
    {
        Default = _ => new[] { new Settings(OfSet, new Origin("the default masses")) { [At] = "cells", [Total] = 1.0 } },
    };

    public static readonly Key Mass = new("mass", Kind.Number, Models.Perturbed, "M, each of the four unchanged masses.")
    {
        Default = _ => Perturbed.Mass,
        Minimum = 0,
        Maximum = Limits.Magnitude,
    };

    public static readonly Key Perturbation = new("perturbation", Kind.Number, Models.Perturbed, "δM/M, the change in the fifth mass.")
    {
        Default = _ => Perturbed.Perturbation,
        Minimum = -1,
        Maximum = 1,
    };

    public static readonly Key Order = new("order", Kind.Choice, Models.Perturbed, "First order in δM, as in the paper, or the full equations.")
    {
        Default = _ => "first",
        Choices = [new("first"), new("full")],
    };

    public static readonly Key Lambda = new("lambda", Kind.Number, Lattices, "The cosmological constant Λ, of either sign.")
    {
        Default = _ => Regular.Lambda,
    };

    public static readonly Key Branch = new("branch", Kind.Choice, Models.Regular, "Of two time-symmetric slices, the smaller or the larger.")
    {
        Default = _ => "recollapsing",
        Choices = [new("recollapsing"), new("bouncing")],
    };

    public static readonly Key Until = new("until", Kind.Choice, Models.All, "How far to go: while struts are time-like, that one slice, or on to θ = 0.")
    {
        Default = _ => "null-struts",
        Choices = [new("null-struts"), new("time-symmetry"), new("big-bang", Models.Regular | Models.Perturbed)],
    };

    public static readonly Key MaxLength = Magnitude("max_length", Lattices, "Stops a growing history at this edge length.", "10");

    public static readonly Key MaxHubble = Magnitude("max_hubble", Models.General, "Stops at this Hubble rate, if before the struts turn null.", "5");

    public static readonly Key Samples = new("samples", Kind.Whole, Models.All, "The number of rows.")
    {
        Default = model => model == Models.General ? new GeneralScenario().Samples : Regular.Samples,
        Minimum = 2,
        Maximum = Limits.Samples,
    };

    public static readonly Key MassUnit = new(
        "mass_unit", Kind.Number, Models.All, "A mass of 1 in solar masses. Summaries and figures then also show Mpc and Gyr.")
    {
        Example = "1e23",
        Minimum = 1e-60,
        Maximum = 1e60,
    };

    /// <summary>The keys at the top of a scenario, in the order in which they are written.</summary>
    public static readonly Key[] OfScenario =
    [
        Name, Model, Lattice, Subdivide, Masses, Mass, Perturbation, Order, Lambda, Branch, Until, MaxLength, MaxHubble, Samples, MassUnit,
    ];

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

    public static Models ModelNamed(string name) =>
        name switch { "perturbed" => Models.Perturbed, "general" => Models.General, _ => Models.Regular };

    /// <summary>The names of some models, as in "regular or general".</summary>
    public static string NamesOf(Models models) =>
        string.Join(" or ", Model.Choices.Select(choice => choice.Name).Where(name => models.HasFlag(ModelNamed(name))));

    private static Key Magnitude(string name, Models models, string help, string example, params string[] places) =>
        new(name, Kind.Number, models, help) { Example = example, Minimum = 0, Maximum = Limits.Magnitude, Places = places };
}
