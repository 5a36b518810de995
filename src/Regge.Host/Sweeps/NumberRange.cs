using System.Globalization;
using System.Numerics;
using Regge.Host.Scenarios;

namespace Regge.Host.Sweeps;

/// <summary>
/// Evenly spaced numbers, or numbers with evenly spaced logarithms. Each is the one that the user would have typed: the
/// ends are taken as exact decimals or fractions, and a point is rounded only once.
/// </summary>
internal sealed class NumberRange
{
    /// <summary>Whole numbers below this are exact as doubles.</summary>
    private const double Exact = 9e15;

    private readonly double from;
    private readonly double to;

    /// <summary>The point i is (origin + i · step) / denominator.</summary>
    private readonly BigInteger origin;
    private readonly BigInteger step;
    private readonly BigInteger denominator;
    private readonly (double Origin, double Step, double Denominator)? small;

    /// <param name="parts">FROM, TO, COUNT and perhaps <c>log</c>.</param>
    public NumberRange(string[] parts, Func<string, InputException> fault)
    {
        IsLogarithmic = parts.Length == 4 && Spelling.Same(parts[3], "log");
        if (parts.Length != (IsLogarithmic ? 4 : 3) || !Numbers.TryParse(parts[0], out from) || !Numbers.TryParse(parts[1], out to)
            || !Numbers.TryParse(parts[2], out double count))
        {
            throw fault($"a range is FROM:TO:COUNT or FROM:TO:COUNT:log with finite numbers, as in 0:2:21, not {Text.Quote(string.Join(':', parts))}");
        }

        Count = double.IsInteger(count) && count >= (from == to ? 1 : 2) && count <= InputLimits.SweepPoints
            ? (int)count
            : throw fault(
                $"a range has both its ends, so COUNT is a whole number from 2 to the limit of {InputLimits.SweepPoints}, not {Text.Quote(parts[2])}");
        if (IsLogarithmic && Math.Sign(from) * Math.Sign(to) <= 0)
        {
            throw fault("the ends of a logarithmic range must have one sign, and neither can be 0");
        }

        ((BigInteger a, BigInteger b), (BigInteger c, BigInteger d)) = (Fraction(parts[0]), Fraction(parts[1]));
        (origin, step, denominator) = (a * d * (Count - 1), (c * b) - (a * d), b * d * (Count - 1));
        bool fits = (double)(BigInteger.Abs(origin) + (BigInteger.Abs(step) * Count) + BigInteger.Abs(denominator)) < Exact;
        small = fits ? ((double)origin, (double)step, (double)denominator) : null;
    }

    public int Count { get; }

    public bool IsLogarithmic { get; }

    public double this[int index] =>
        index == 0 ? from
        : index == Count - 1 ? to
        : IsLogarithmic ? Geometric((double)index / (Count - 1))
        : small is var (first, each, below) ? 0.0 + ((first + (index * each)) / below)
        : Quotient(origin + (index * step), denominator);

    /// <summary>A number as a ratio of whole numbers. A decimal is taken in its shortest form.</summary>
    private static (BigInteger Above, BigInteger Below) Fraction(string text)
    {
        if (text.Split('/') is [string above, string below])
        {
            ((BigInteger a, BigInteger b), (BigInteger c, BigInteger d)) = (Fraction(above), Fraction(below));
            return (a * d, b * c);
        }

        string[] parts = Numbers.Format(Numbers.TryParse(text, out double value) ? value : 0).Split('e');
        int power = (parts.Length > 1 ? int.Parse(parts[1]) : 0) - (parts[0].Split('.') is [_, string decimals] ? decimals.Length : 0);
        return (BigInteger.Parse(parts[0].Replace(".", "")) * BigInteger.Pow(10, Math.Max(0, power)), BigInteger.Pow(10, Math.Max(0, -power)));
    }

    /// <summary>Divides to at least forty digits, and rounds those.</summary>
    private static double Quotient(BigInteger above, BigInteger below)
    {
        int digits = 40 + (int)(below.GetBitLength() / 3);
        return 0.0 + double.Parse($"{above * BigInteger.Pow(10, digits) / below}e-{digits}", CultureInfo.InvariantCulture);
    }

    /// <summary>To 13 digits, which drops the rounding of the power and leaves 0.1 or 4 as they are.</summary>
    private double Geometric(double part) => double.Parse(
        Numbers.Round(Math.Sign(from) * Math.Pow(Math.Abs(from), 1 - part) * Math.Pow(Math.Abs(to), part), 13), CultureInfo.InvariantCulture);
}
