using Regge.Host.Scenarios;

namespace Regge.Host.Models;

/// <summary>The keys of a triangulation and of the masses on it, and their binding, for the models that have a mesh.</summary>
internal static class MeshKeys
{
    public static readonly Key Lattice = Keys.Lattice with
    {
        Choices = [.. Regge.Lattice.All.Where(lattice => lattice.IsTetrahedral).Select(lattice => lattice.Name)],
        Forms = ["file"],
    };

    public static readonly Key Subdivide = new("subdivide", Kind.Whole, "Cuts each edge into f parts, and each cell into f(5f² − 2)/3.")
    {
        Default = 1,
        Minimum = 1,
    };

    private static readonly Key Only = new("only", Kind.Indices, "Picks some cells or vertices, counted from 0 on the subdivided mesh.")
    {
        Example = "[0, 7]",
        Places = ["cells", "vertices"],
        Excludes = "file",
    };

    private static readonly Key Table = new("file", Kind.File, "A table of index and mass, instead of total or mass.")
    {
        Example = "masses.csv",
        Places = ["cells", "vertices"],
    };

    private static readonly Key Radius =
        Keys.Magnitude("radius", "Each ball's radius, as a chord of the unit sphere.", "0.6", "balls") with { RequiredUnless = [] };

    private static readonly Key Centres = new("centres", Kind.Centres, "5, 8, 16, 24, 120 or 600 on the 600-cell, or a list of 4-vectors.")
    {
        Example = "8",
        Places = ["balls"],
        RequiredUnless = [],
    };

    public static Key[] OfSet { get; } =
        [Keys.At with { Choices = ["cells", "vertices", "dust", "balls"] }, Keys.Total, Keys.Each, Only, Table, Radius, Centres];

    public static Mesh MeshOf(Settings settings, InputFiles files) =>
        settings[Lattice] is FileName file ? files.Mesh(file) : Mesh.OfLattice(settings.Get<Lattice>(Lattice));

    public static GeneralMasses[] MassesOf(Settings settings, InputFiles files) =>
        [.. settings.Get<Settings[]>(Keys.Masses).Select((set, index) => BindSet(set, index, files))];

    private static GeneralMasses BindSet(Settings set, int index, InputFiles files)
    {
        if (set[Keys.At] is "dust")
        {
            return GeneralMasses.NewDust(set.Get<double>(Keys.Total));
        }

        if (set[Keys.At] is "balls")
        {
            Centres centres = set[Centres] is int count ? Regge.Centres.NewRegular(count) : Regge.Centres.NewPoints(set.Get<double[][]>(Centres));
            return GeneralMasses.NewBalls(centres, set.Get<double>(Radius), Keys.AmountOf(set));
        }

        Sites sites = set.Choose(Keys.At, ("cells", Sites.Cells), ("vertices", Sites.Vertices));
        if (set[Table] is FileName file)
        {
            MassTable table = files.Table(file, $"masses.{index}.file");
            return GeneralMasses.NewTable(sites, table.Indices, table.Masses);
        }

        return set[Only] is int[] only ? GeneralMasses.NewOnly(sites, only, Keys.AmountOf(set)) : GeneralMasses.NewAll(sites, Keys.AmountOf(set));
    }
}
