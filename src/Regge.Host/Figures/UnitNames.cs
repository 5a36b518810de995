namespace Regge.Host.Figures;

internal static class UnitNames
{
    /// <summary>A dimension in Mpc and Gyr, such as Mpc³/Gyr; null for a pure number.</summary>
    public static string? Of(Dimension dimension)
    {
        static string Power(string unit, int power) => power switch { <= 0 => "", 1 => unit, _ => unit + "²³⁴"[power - 2] };
        string Side(int sign) => $"{Power("Mpc", sign * dimension.Length)} {Power("Gyr", sign * dimension.Time)}".Trim();
        return (Side(1), Side(-1)) switch { ("", "") => null, (string above, "") => above, ("", string below) => $"1/{below}", var (a, b) => $"{a}/{b}" };
    }

    /// <summary>An axis for quantities of some dimensions, with a further scale in Mpc and Gyr for each if there are units.</summary>
    public static Axis AxisOf(string label, Units? units, params IEnumerable<Dimension> dimensions)
    {
        Dimension[] named = units is null ? [] : [.. dimensions.Where(dimension => Of(dimension) is not null).Distinct()];
        return new(label)
        {
            Others = [.. named.Select(dimension => (named.Length == 1 ? $"{label} ({Of(dimension)})" : Of(dimension)!, units!.Factor(dimension)))],
        };
    }
}
