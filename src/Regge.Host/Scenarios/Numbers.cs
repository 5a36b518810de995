using System.Globalization;

namespace Regge.Host.Scenarios;

/// <summary>Numbers as people write them, and as Regge does.</summary>
internal static class Numbers
{
    /// <summary>A finite number such as <c>0.2</c>, <c>1/5</c>, <c>2d-1</c> or <c>−3</c>.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        int slash = text.IndexOf('/');
        if (slash < 0)
        {
            return TryDecimal(text, out value);
        }

        bool parsed = TryDecimal(text[..slash], out double above) & TryDecimal(text[(slash + 1)..], out double below);
        value = above / below;
        return parsed && double.IsFinite(value);
    }

    public static bool TryWhole(ReadOnlySpan<char> text, out int value)
    {
        if (int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out value))
        {
            return true;
        }

        bool whole = TryParse(text, out double number) && double.IsInteger(number) && Math.Abs(number) <= int.MaxValue;
        value = whole ? (int)number : 0;
        return whole;
    }

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Format(double value) =>
        double.IsFinite(value) ? value.ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e') : value > 0 ? "inf" : "-inf";

    /// <summary>A number for reading, to some significant digits.</summary>
    public static string Round(double value, int digits = 7) =>
        double.IsFinite(value) ? value.ToString("g" + digits, CultureInfo.InvariantCulture) : Format(value);

    private static bool TryDecimal(ReadOnlySpan<char> text, out double value)
    {
        text = text.Trim();
        value = 0;
        if (text.Length > 400)
        {
            return false;
        }

        Span<char> plain = stackalloc char[text.Length];
        for (int i = 0; i < text.Length; i++)
        {
            plain[i] = text[i] switch { '−' or '–' => '-', 'd' or 'D' or 'E' => 'e', char c => c };
        }

        if (!double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value) || !double.IsFinite(value))
        {
            return false;
        }

        // A number too small to hold is not zero, and there is only one zero.
        int exponent = plain.IndexOf('e');
        value += 0.0;
        return value != 0 || !(exponent < 0 ? plain : plain[..exponent]).ContainsAnyInRange('1', '9');
    }
}
