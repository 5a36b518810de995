namespace Regge.Host.Scenarios;

/// <summary>Hands settings to the model as its own types.</summary>
internal static class ModelInput
{
    public static Scenario From(Settings settings, InputFiles files)
    {
        Until until = settings[Keys.Until] switch { "time-symmetry" => Until.TimeSymmetry, "big-bang" => Until.BigBang, _ => Until.NullStruts };
        int samples = settings.Get<int>(Keys.Samples);
        return settings[Keys.Model] switch
        {
            "perturbed" => new PerturbedScenario
            {
                Mass = settings.Get<double>(Keys.Mass),
                Perturbation = settings.Get<double>(Keys.Perturbation),
                Order = settings[Keys.Order] is "full" ? Order.Full : Order.First,
                Until = until,
                Samples = samples,
            },
            "general" => new GeneralScenario
            {
                Mesh = settings[Keys.Lattice] is FileName file ? files.Mesh(file) : Mesh.OfLattice(settings.Get<Lattice>(Keys.Lattice)),
                Subdivide = settings.Get<int>(Keys.Subdivide),
                Masses = [.. settings.Get<Settings[]>(Keys.Masses).Select((set, index) => General(set, index, files))],
                Lambda = settings.Get<double>(Keys.Lambda),
                MaxLength = (double?)settings[Keys.MaxLength],
                MaxHubble = (double?)settings[Keys.MaxHubble],
                Until = until,
                Samples = samples,
            },
            _ => new RegularScenario
            {
                Lattice = settings.Get<Lattice>(Keys.Lattice),
                Masses = Array.ConvertAll(settings.Get<Settings[]>(Keys.Masses), Regular),
                Lambda = settings.Get<double>(Keys.Lambda),
                Branch = settings[Keys.Branch] is "bouncing" ? Branch.Bouncing : Branch.Recollapsing,
                MaxLength = (double?)settings[Keys.MaxLength],
                Until = until,
                Samples = samples,
            },
        };
    }

    private static Amount AmountOf(Settings set) =>
        set[Keys.Total] is double total ? Amount.NewTotal(total) : Amount.NewEach(set.Get<double>(Keys.Each));

    private static RegularMasses Regular(Settings set)
    {
        Place place = set[Keys.At] switch
        {
            "cells" => Place.Cells,
            "faces" => Place.Faces,
            "edges" => Place.Edges,
            "vertices" => Place.Vertices,
            _ when set[Keys.Barycentric] is double[] b => Place.NewBarycentric(b[0], b[1], b[2], b[3]),
            _ => Place.NewDistance(set.Get<double>(Keys.Distance)),
        };
        return new RegularMasses(place, AmountOf(set)) { Count = (double?)set[Keys.Count] };
    }

    private static GeneralMasses General(Settings set, int index, InputFiles files)
    {
        Sites sites = set[Keys.At] is "cells" ? Sites.Cells : Sites.Vertices;
        if (set[Keys.Table] is FileName file)
        {
            MassTable table = files.Table(file, $"masses.{index}.file");
            return GeneralMasses.NewTable(sites, table.Indices, table.Masses);
        }

        return set[Keys.At] switch
        {
            "dust" => GeneralMasses.NewDust(set.Get<double>(Keys.Total)),
            "balls" => GeneralMasses.NewBalls(
                set[Keys.Centres] is int count ? Centres.NewRegular(count) : Centres.NewPoints(set.Get<double[][]>(Keys.Centres)),
                set.Get<double>(Keys.Radius),
                AmountOf(set)),
            _ when set[Keys.Only] is int[] only => GeneralMasses.NewOnly(sites, only, AmountOf(set)),
            _ => GeneralMasses.NewAll(sites, AmountOf(set)),
        };
    }
}
