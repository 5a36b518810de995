using System.Buffers.Text;

namespace Regge.Host.Runs;

/// <summary>
/// The shortest decimal that reads back as a positive number, exactly as .NET writes it but with a small e. That is much of the time of a large table,
/// so numbers that need no exponent take a quicker way: that of Giulietti, "The Schubfach way to render doubles" (2020), in exact integers.
/// </summary>
internal static class ShortestDecimal
{
    private const ulong Hidden = 1UL << 52;

    private static readonly ulong[] PowersOfFive = Powers();

    /// <summary>Writes it in UTF-8, and returns its length. There must be room for 32 bytes.</summary>
    public static int Write(double number, Span<byte> text)
    {
        int length;
        if (number is < 1e-4 or >= 1e15 || !TryFind(number, out ulong digits, out int places))
        {
            Utf8Formatter.TryFormat(number, text, out length);
            text[..length].Replace((byte)'E', (byte)'e');
            return length;
        }

        for (; places > 0 && digits % 10 == 0; places--)
        {
            digits /= 10;
        }

        int end = 32, start = end;
        for (int place = -places; place <= 0 || digits > 0; place++, digits /= 10)
        {
            if (place == 0 && places > 0)
            {
                text[--start] = (byte)'.';
            }

            text[--start] = (byte)('0' + (digits % 10));
        }

        text[start..end].CopyTo(text);
        return end - start;
    }

    /// <summary>Finds the number as digits / 10^places. It leaves out powers of two, whose neighbours are unevenly spaced, and ties.</summary>
    private static bool TryFind(double number, out ulong digits, out int places)
    {
        // The number is mantissa / 2^halvings. Times 10^places, its neighbours are from 1 to 10 away. 78913 / 2^18 is log₁₀ 2.
        ulong bits = BitConverter.DoubleToUInt64Bits(number), mantissa = Hidden | (bits & (Hidden - 1));
        int halvings = 1075 - (int)(bits >> 52);
        places = ((halvings * 78913) >> 18) + 1;

        // The product's whole part, and its fraction in units of 2^-shift. In those, the neighbours are 5^places away.
        int shift = halvings - places;
        ulong spacing = PowersOfFive[places], unit = 1UL << shift, high = Math.BigMul(mantissa, spacing, out ulong low);
        ulong whole = (high << (64 - shift)) | (low >> shift), fraction = low & (unit - 1);

        // At most one multiple of ten is within half of that. If none is, the nearest integer is.
        ulong last = whole % 10, aboveTen = (last << shift) + fraction;
        digits = 2 * aboveTen < spacing ? whole - last
            : 2 * ((10 * unit) - aboveTen) < spacing ? whole - last + 10
            : whole + (2 * fraction > unit ? 1UL : 0);
        return mantissa != Hidden && 2 * fraction != unit;
    }

    private static ulong[] Powers()
    {
        ulong[] powers = new ulong[21];
        for (int n = 0; n < powers.Length; n++)
        {
            powers[n] = n == 0 ? 1 : 5 * powers[n - 1];
        }

        return powers;
    }
}
