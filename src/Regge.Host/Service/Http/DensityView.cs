using PureHDF;
using Regge.Host.Figures;
using Regge.Host.Plotting;
using Regge.Host.Scenarios;

namespace Regge.Host.Service.Http;

/// <param name="Values">The density at each x and y.</param>
internal sealed record PlaneView(double[] X, double[] Y, double Z, double[][] Values);

/// <summary>The density over the mean on one slice: a plane through a box, or a surface in a 3-sphere; or else a note that says why not.</summary>
/// <param name="Least">The least density on the first, middle and last slices, for one scale of colour throughout.</param>
/// <param name="Most">The greatest.</param>
internal sealed record DensityView(double Least, double Most, PlaneView? Plane, Isosurface? Surface, string? Note)
{
    /// <summary>If the colours are to be logarithmic, the density at the bottom of their scale.</summary>
    public double? Floor => IsDensity ? LogarithmicColours.For(Least, Most)?.Floor : null;

    internal bool IsDensity { get; init; } = true;
}

/// <summary>Makes those views. What they share is kept for a short time for the last run, so that it can be played.</summary>
internal sealed class DensityViews
{
    /// <summary>More would hold up a request for seconds. A box's stored densities need no cells.</summary>
    private const int MostCells = 600_000;

    private static readonly TimeSpan Kept = TimeSpan.FromMinutes(2);

    private readonly Lock preparing = new();
    private ((string Id, string? Field) Key, Func<IH5Group, int, DensityView> View)? last;
    private Timer? forgetting;

    /// <param name="field">One of <see cref="MeshView.Others"/>, to show in place of the density.</param>
    public DensityView Of(string id, Func<Job> load, Stream stream, int row, string? field)
    {
        using var file = H5File.Open(stream);
        int rows = (int)file.Dataset("t").Space.Dimensions[0];
        Func<IH5Group, int, DensityView> view;
        lock (preparing)
        {
            view = last is var (known, made) && known == (id, field) ? made : Prepare(load(), file, rows, field);
            last = ((id, field), view);
            forgetting?.Dispose();
            forgetting = new Timer(_ => Forget(), null, Kept, Timeout.InfiniteTimeSpan);
        }

        return row >= 0 && row < rows ? view(file, row) : throw new Refusal(404, $"the run has the slices 0 to {rows - 1}");
    }

    private static Func<IH5Group, int, DensityView> Prepare(Job job, IH5Group slices, int rows, string? field)
    {
        static Func<IH5Group, int, DensityView> None(string note) => (_, _) => new(0, 0, null, null, note);
        bool isBox = job.Settings[Keys.Lattice] is Box;
        if (!slices.LinkExists("vertices") || (job.Layout.Cells > MostCells && !(isBox && slices.LinkExists("density"))))
        {
            return None(
                slices.LinkExists("vertices") ? "This mesh is too large to cut here. regge export writes it for ParaView." : "This mesh has no coordinates.");
        }

        var densities = field is null ? job.Model.Densities(slices) : SliceView.Other(slices, field);
        double[][] some = [densities(slices, 0), densities(slices, rows / 2), densities(slices, rows - 1)];
        (double least, double most) = (some.Min(row => row.Min()), some.Max(row => row.Max()));
        if (field is null && most - least <= 0.005 * most)
        {
            return None("The density is even.");
        }

        if (isBox)
        {
            var plane = new PlaneMap(slices.Dataset("vertices").Read<double[]>(), some[^1]);
            PlaneView Cut(double[] values) =>
                new(plane.Xs, plane.Ys, plane.Z, [.. plane.Vertices.Select(line => Array.ConvertAll(line, vertex => values[vertex]))]);
            return (file, row) => new(least, most, Cut(densities(file, row)), null, null) { IsDensity = field is null };
        }

        var mesh = OpenedSphere.Of(slices.Dataset("vertices").Read<double[]>(), slices.Dataset("cells").Read<int[]>(), some[^1]);
        Isosurface Surface(double[] values) => Isosurface.Of(mesh, values, double.Lerp(values.Min(), values.Max(), 0.3));
        return (file, row) => new(least, most, null, Surface(densities(file, row)), null);
    }

    private void Forget()
    {
        lock (preparing)
        {
            last = null;
        }
    }
}
