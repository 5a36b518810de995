namespace Regge.Host.Figures;

internal enum Stroke
{
    Solid,
    Dashed,
    Dotted,
    DashDot,
    LongDash,
    DashDotDot,

    /// <summary>Markers joined by a thin line.</summary>
    Markers,

    /// <summary>Small dots that are not joined.</summary>
    Dots,
}

/// <summary>A curve. A NaN leaves a gap in it.</summary>
/// <param name="Colour">A place in the palette; 0 is black.</param>
internal sealed record Curve(string Name, IReadOnlyList<double> X, IReadOnlyList<double> Y, int Colour, Stroke Stroke = Stroke.Solid)
{
    public double Width { get; init; } = 1.8;

    /// <summary>Every so many points, from the first, is a computed row and is marked. The others only join those. With 0 none is marked.</summary>
    public int RowEvery { get; init; }

    /// <summary>How far a bar reaches above and below each point; or none.</summary>
    public IReadOnlyList<double> Errors { get; init; } = [];

    /// <summary>Whether the errors are drawn as a band round the curve, and not as bars.</summary>
    public bool IsBand { get; init; }

    /// <summary>Whether its markers are open, and are not joined.</summary>
    public bool IsHollow { get; init; }

    /// <summary>Whether it is read against the figure's right axis.</summary>
    public bool IsOnRight { get; init; }

    /// <summary>The nth of several curves, each with its own colour and dashes.</summary>
    public static Curve Nth(int n, string name, IReadOnlyList<double> x, IReadOnlyList<double> y) => new(name, x, y, 1 + (n % 7), (Stroke)(n % 6));
}

/// <summary>An axis. Its label is set by <see cref="Lettering"/>.</summary>
internal sealed record Axis(string Label)
{
    public bool Logarithmic { get; init; }

    /// <summary>Names for the values 0, 1, 2 and so on, if the axis is not one of numbers.</summary>
    public IReadOnlyList<string>? Categories { get; init; }

    /// <summary>Further scales on the far side: the label of each, and its value where this one has 1.</summary>
    public IReadOnlyList<(string Label, double Factor)> Others { get; init; } = [];

    /// <summary>The range to show, if not that of the curves.</summary>
    public (double From, double To)? Window { get; init; }

    public static implicit operator Axis(string label) => new(label);
}

internal sealed record Figure(string Title, Axis X, Axis Y, IReadOnlyList<Curve> Curves)
{
    /// <summary>An axis at the right with a scale of its own, which takes in zero.</summary>
    public Axis? Right { get; init; }

    /// <summary>Lines of small text below the figure.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}

/// <summary>The squares of a map that have no value for one reason.</summary>
internal sealed record Gap(string Name, Func<int, int, bool> Covers);

/// <summary>A value in colour over a grid; NaN where there is none.</summary>
internal sealed record Map(string Title, Axis X, Axis Y, string Label, double[] Xs, double[] Ys, double[,] Values)
{
    /// <summary>Whether both axes are to have one scale, as far as the page allows.</summary>
    public bool IsToScale { get; init; }

    /// <summary>Whether the values are the logarithms to base 10 of what the scale of colour names.</summary>
    public bool IsLogarithmic { get; init; }

    public IReadOnlyList<Gap> Gaps { get; init; } = [];

    public static double[,] Grid(int across, int up, Func<int, int, double> value)
    {
        double[,] grid = new double[across, up];
        for (int k = 0; k < grid.Length; k++)
        {
            grid[k / up, k % up] = value(k / up, k % up);
        }

        return grid;
    }
}
