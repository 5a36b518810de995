using Regge.Host.Scenarios;
using Regge.Host.Scenarios.Files;

namespace Regge.Host.Models;

/// <summary>The keys of a triangulation and of the masses on it, and their binding, for the models that have a mesh.</summary>
internal static class MeshKeys
{
    public static readonly Key Lattice = Keys.Lattice with
    {
        Choices = [.. Regge.Lattice.All.Where(lattice => lattice.IsTetrahedral).Select(lattice => lattice.Name)],
        Forms = ["file", "box"],
    };

    public static readonly Key Subdivide = new("subdivide", Kind.Whole, "Cuts each edge into f parts, and each cell into f(5f² − 2)/3.")
    {
        Default = 1,
        Minimum = 1,
        Label = "subdivision f",
    };

    private static readonly Key Only = new("only", Kind.Indices, "Picks some cells or vertices, counted from 0 on the subdivided mesh.")
    {
        Example = "[0, 7]",
        Places = ["cells", "vertices"],
        Excludes = "file",
    };

    private static readonly Key Table = new("file", Kind.File, "A table of index and mass, or of every mass in order, instead of total or mass.")
    {
        Example = "masses.csv",
        Places = ["cells", "vertices"],
    };

    private static readonly Key Radius =
        Keys.Magnitude("radius", "Each ball's radius, as a chord of the unit sphere or in sides of the box.", "0.6", "balls") with
        {
            RequiredUnless = [],
            Label = "radius of the balls",
        };

    private static readonly Key Centres = new(
        "centres", Kind.Centres,
        "5, 8, 16, 24, 120 or 600 on the 600-cell; a list of 4-vectors; or in a box, of three fractions of its sides.")
    {
        Example = "8",
        Places = ["balls"],
        RequiredUnless = [],
    };

    private static readonly Key Waves = new("k", Kind.WholeTriple, "The numbers of waves along the box's sides.")
    {
        Example = "[1, 0, 0]",
        Label = "waves k",
    };

    private static readonly Key Amplitude = new("amplitude", Kind.Number, "The relative change in the mass at a crest.")
    {
        Example = "0.1",
        Label = "amplitude",
    };

    private static readonly Key Phase = new("phase", Kind.Number, "The phase at the origin, in radians.") { Default = 0.0, Label = "phase" };

    private static readonly Key Modes = new("modes", Kind.Records, "In a box, weights the dust by 1 + Σ amplitude · cos(2π k·x + phase).")
    {
        Example = "[{k: [1, 0, 0], amplitude: 0.1, phase: 0}]",
        Places = ["dust"],
        Inner = [Waves, Amplitude, Phase],
    };

    public static Key[] OfSet { get; } =
        [Keys.At with { Choices = ["cells", "vertices", "dust", "balls"] }, Keys.Total, Keys.Each, Only, Table, Radius, Centres, Modes];

    /// <summary>Null for a box, which the library builds only when it needs it.</summary>
    public static Mesh? MeshOf(Settings settings, InputFiles files) =>
        settings[Lattice] switch { MeshSource mesh => files.Mesh(mesh), Lattice lattice => Mesh.OfLattice(lattice), _ => null };

    public static GeneralMasses[] MassesOf(Settings settings, InputFiles files) =>
        [.. (settings[Keys.Masses] as Settings[] ?? []).Select((set, index) => BindSet(settings, set, index, files))];

    public static IEnumerable<Warning> Warnings(Settings settings, InputFiles files)
    {
        foreach ((int index, Settings set) in (settings[Keys.Masses] as Settings[] ?? []).Index())
        {
            (string subject, string? doubt) = set[Table] is FileName file ? (Text.Brief(file.Path), TableOf(settings, set, index, files).Doubt)
                : set[Only] is int[] only && set[Keys.At] is "vertices"
                    ? ($"masses.{index}.only", MassTable.LabelDoubt(only, Labels(settings, files), "give the indices"))
                : ("", null);
            if (doubt is not null)
            {
                yield return new Warning("doubtful-input", $"In {subject}, {doubt}.");
            }
        }
    }

    /// <summary>The shortest vector of whole numbers along which all the masses vary, if they are dust whose modes are all parallel.</summary>
    public static int[]? PlaneWave(Settings settings)
    {
        Settings[] sets = settings[Keys.Masses] as Settings[] ?? [];
        int[][] waves =
        [
            .. from set in sets
               from mode in set[Modes] as Settings[] ?? []
               let k = mode.Get<int[]>(Waves)
               let common = (int)MathNet.Numerics.Euclid.GreatestCommonDivisor([.. k.Select(part => (long)part)])
               where common != 0 && mode.Get<double>(Amplitude) != 0
               select Array.ConvertAll(k, part => part / Math.Abs(common) * Math.Sign(k.First(other => other != 0))),
        ];
        return waves.Length > 0 && waves.All(waves[0].SequenceEqual) && sets.All(set => set[Keys.At] is "dust") ? waves[0] : null;
    }

    /// <summary>What a printed summary says of a mesh whose lengths were not given.</summary>
    public static IEnumerable<string> Remarks(Job job) => job.Settings[Lattice] is MeshSource mesh && job.Files.Mesh(mesh).HasUnitLengths
        ? ["The file gives no lengths, so unit lengths were assumed, and they set the mesh's curvature. To give others, use lattice.lengths."]
        : [];

    private static ReadOnlySpan<int> Labels(Settings settings, InputFiles files) =>
        settings[Lattice] is MeshSource mesh && settings.Get<int>(Subdivide) == 1 ? files.Mesh(mesh).Labels.Span : [];

    private static Sites SitesOf(Settings set) => set.Choose(Keys.At, ("cells", Sites.Cells), ("vertices", Sites.Vertices));

    private static MassTable TableOf(Settings settings, Settings set, int index, InputFiles files)
    {
        var mesh = new GeneralScenario { Box = settings[Lattice] as Box, Subdivide = settings.Get<int>(Subdivide) };
        mesh.Mesh = MeshOf(settings, files) ?? mesh.Mesh;
        Layout layout = Model.Describe(mesh);
        FileName file = set.Get<FileName>(Table);
        NumberTable table = files.Table(file, $"masses.{index}.file", TableForm.Masses);
        MassTable masses = MassTable.Of(table, file.Path, SitesOf(set), SitesOf(set).IsCells ? layout.Cells : layout.Vertices, Labels(settings, files));
        return table.Header.Question is InputException question && !files.AreStored ? throw question : masses;
    }

    private static Mode BindMode(Settings mode)
    {
        int[] k = mode.Get<int[]>(Waves);
        return new Mode(k[0], k[1], k[2], mode.Get<double>(Amplitude), mode.Get<double>(Phase));
    }

    private static GeneralMasses BindSet(Settings settings, Settings set, int index, InputFiles files)
    {
        if (set[Keys.At] is "dust")
        {
            double total = set.Get<double>(Keys.Total);
            return set[Modes] is Settings[] modes ? GeneralMasses.NewModulatedDust(total, Array.ConvertAll(modes, BindMode)) : GeneralMasses.NewDust(total);
        }

        if (set[Keys.At] is "balls")
        {
            Centres centres = set[Centres] is int count ? Regge.Centres.NewRegular(count) : Regge.Centres.NewPoints(set.Get<double[][]>(Centres));
            return GeneralMasses.NewBalls(centres, set.Get<double>(Radius), Keys.AmountOf(set));
        }

        Sites sites = SitesOf(set);
        if (set[Table] is not null)
        {
            MassTable table = TableOf(settings, set, index, files);
            return GeneralMasses.NewTable(sites, table.Indices, table.Masses);
        }

        return set[Only] is int[] only ? GeneralMasses.NewOnly(sites, only, Keys.AmountOf(set)) : GeneralMasses.NewAll(sites, Keys.AmountOf(set));
    }
}
