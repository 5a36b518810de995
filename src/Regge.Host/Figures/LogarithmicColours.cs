namespace Regge.Host.Figures;

/// <summary>A scale of colour for values that span more than a linear one can show.</summary>
/// <param name="Floor">What is less, such as the density of an empty vertex, gets the colour of this.</param>
internal sealed record LogarithmicColours(double Floor)
{
    /// <summary>Null if a linear scale will do.</summary>
    public static LogarithmicColours? For(double least, double most) =>
        least >= 0 && most > 4 && most > 20 * least ? new(Math.Max(least, Math.Min(0.1, most / 100))) : null;

    public double Exponent(double value) => Math.Log10(Math.Max(value, Floor));
}
