using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using Regge.Host.Runs;

namespace Regge.Host.Figures;

/// <summary>
/// Smooth maps of values at scattered directions, in Mollweide's projection, which keeps areas. As in astronomy the sky is seen from
/// inside: the x axis is at the centre, the z axis at the top, and longitude grows to the left.
/// </summary>
internal sealed class Mollweide
{
    public const string Legend = "Mollweide's projection, seen from inside. Longitude runs from x to y, and latitude rises to z.";

    /// <summary>Each ray's direction, and the cell of the grid that it is in.</summary>
    private readonly (double X, double Y, double Z, int Cell)[] rays;

    /// <summary>The angle over which values are averaged, which is 1.6 times that between neighbouring rays.</summary>
    private readonly double radius;

    /// <summary>Of the picture; and of the grid in latitude and longitude in whose cells rays are gathered.</summary>
    private readonly int rows;

    /// <param name="directions">Unit vectors.</param>
    /// <param name="count">How many rays the whole sky has. Fewer than 12 are drawn as spots.</param>
    public Mollweide(IReadOnlyList<IReadOnlyList<double>> directions, int count)
    {
        double apart = count < 12 ? 0.12 : Math.Sqrt(4 * Math.PI / count);
        rows = Math.Clamp((int)(3 * Math.PI / apart), 64, 120);
        radius = Math.Max(1.6 * apart, 1.6 * Math.PI / rows);
        rays = new (double, double, double, int)[directions.Count];
        for (int ray = 0; ray < rays.Length; ray++)
        {
            (double x, double y, double z) = (directions[ray][0], directions[ray][1], directions[ray][2]);
            int longitude = Math.Min((2 * rows) - 1, (int)(rows * (double.Atan2Pi(y, x) + 1)));
            rays[ray] = (x, y, z, (2 * rows * BandOf(Math.Asin(Math.Clamp(z, -1, 1)))) + longitude);
        }
    }

    /// <param name="value">Of a ray; NaN if it has none. The map is blank far from any value.</param>
    /// <param name="isSigned">Whether the value is a departure, to either side, from zero.</param>
    /// <param name="columns">How many such panels stand side by side.</param>
    public Panel Draw(string label, Func<int, double> value, bool isSigned, int columns = 1)
    {
        Gathered[] cells = Gather(value);
        double[,] grid = new double[2 * rows, rows];
        Concurrently.For(rows, j =>
        {
            // Beyond the ellipse a pixel has the value of the rim, so that the rim itself stays sharp.
            double theta = Math.Asin((2 * (j + 0.5) / rows) - 1), latitude = Math.Asin(((2 * theta) + Math.Sin(2 * theta)) / Math.PI);
            var near = new Window(BandOf(latitude - radius), BandOf(latitude + radius), LongitudesWithin(latitude));

            // Where rays are few, all those of the bands are fewer than the cells of one window.
            Gathered[] filled = Array.FindAll(cells[(2 * rows * near.FirstBand)..(2 * rows * (near.LastBand + 1))], cell => cell.Count > 0);
            bool isSparse = filled.Length < (near.LastBand - near.FirstBand + 1) * ((2 * near.Longitudes) + 1);
            (double z, double across) = Math.SinCos(latitude);
            for (int i = 0; i < 2 * rows; i++)
            {
                double halfTurns = Math.Clamp((1 - ((i + 0.5) / rows)) / Math.Cos(theta), -1, 1);
                (double sin, double cos) = double.SinCosPi(halfTurns);
                var mean = new Mean(across * cos, across * sin, z, Math.Cos(radius));
                mean.Add(isSparse ? filled : []);
                for (int band = near.FirstBand; band <= near.LastBand && !isSparse; band++)
                {
                    int first = ((int)(rows * (halfTurns + 1)) - near.Longitudes + (2 * rows)) % (2 * rows);
                    int count = Math.Min(2 * rows, (2 * near.Longitudes) + 1);
                    mean.Add(cells.AsSpan((2 * rows * band) + first, Math.Min(count, (2 * rows) - first)));
                    mean.Add(cells.AsSpan(2 * rows * band, Math.Max(0, first + count - (2 * rows))));
                }

                grid[i, j] = mean.Value;
            }
        });

        int width = (Svg.Width / columns) - (columns == 1 ? 110 : 50);
        double side = ((Svg.Width / columns) - width) / 2.0;
        PlotModel plot = Panels.Frame();
        (plot.Padding, plot.PlotMargins, plot.PlotAreaBorderThickness) = (new(0), new(side, 10, side, 72), new(0));
        plot.Axes.Add(new LinearAxis { Position = AxisPosition.Bottom, Minimum = -2, Maximum = 2, IsAxisVisible = false });
        plot.Axes.Add(new LinearAxis { Position = AxisPosition.Left, Minimum = -1, Maximum = 1, IsAxisVisible = false });
        LinearColorAxis colours = Panels.Colours(label, grid, isSigned);
        (colours.Position, colours.AxisDistance, colours.IntervalLength, colours.AxisTitleDistance) = (AxisPosition.Bottom, 8, columns == 1 ? 80 : 50, 8);
        (colours.InvalidNumberColor, colours.FontSize) = (OxyColor.FromRgb(190, 190, 190), columns == 1 ? 14 : 12);
        plot.Axes.Add(colours);
        plot.Series.Add(
            new HeatMapSeries { X0 = -2, X1 = 2, Y0 = -1, Y1 = 1, Data = grid, CoordinateDefinition = HeatMapCoordinateDefinition.Edge, Interpolate = false });
        plot.Annotations.Add(new SkyGrid(columns == 1 ? 12 : 9));
        return new Panel(plot, (width / 2) + 82);
    }

    private int BandOf(double latitude) => Math.Clamp((int)(rows * ((latitude / Math.PI) + 0.5)), 0, rows - 1);

    /// <summary>How many cells of a band, on either side of a point at some latitude, may be within the radius of it.</summary>
    private int LongitudesWithin(double latitude) =>
        Math.Abs(latitude) + radius >= Math.PI / 2 ? rows : 1 + (int)(rows * double.AsinPi(Math.Sin(radius) / Math.Cos(latitude)));

    /// <summary>The cells of each band of latitude in turn.</summary>
    private Gathered[] Gather(Func<int, double> value)
    {
        var cells = new Gathered[2 * rows * rows];
        for (int ray = 0; ray < rays.Length; ray++)
        {
            if (value(ray) is double own && double.IsFinite(own))
            {
                (double x, double y, double z, int index) = rays[ray];
                ref Gathered cell = ref cells[index];
                cell = new(cell.X + x, cell.Y + y, cell.Z + z, cell.Sum + own, cell.Count + 1);
            }
        }

        foreach (ref Gathered cell in cells.AsSpan())
        {
            cell = cell.Count > 0 ? cell.Normalised() : cell;
        }

        return cells;
    }

    /// <summary>The mean about a direction, with a weight that falls smoothly to zero where the cosine of the angle is least.</summary>
    private struct Mean(double x, double y, double z, double least)
    {
        private double sum, total;

        public readonly double Value => sum / total;

        public void Add(ReadOnlySpan<Gathered> cells)
        {
            foreach (ref readonly Gathered cell in cells)
            {
                if ((cell.X * x) + (cell.Y * y) + (cell.Z * z) - least is > 0 and double within)
                {
                    double weight = within * within * within * within;
                    (sum, total) = (sum + (weight * cell.Sum), total + (weight * cell.Count));
                }
            }
        }
    }

    /// <summary>The cells that may be within the radius of a point.</summary>
    private readonly record struct Window(int FirstBand, int LastBand, int Longitudes);

    /// <summary>The sums of some rays' directions and values.</summary>
    private readonly record struct Gathered(double X, double Y, double Z, double Sum, int Count)
    {
        public Gathered Normalised()
        {
            double length = Math.Sqrt((X * X) + (Y * Y) + (Z * Z));
            return this with { X = X / length, Y = Y / length, Z = Z / length };
        }
    }
}
