using System.Text;

namespace Regge.Regression;

/// <summary>Initial conditions of 8³ particles in 200 Mpc/h at z = 49, in Gadget's binary formats. The first <see cref="Gas"/> of them are gas.</summary>
public sealed record GadgetSample
{
    public const int Count = 512;

    public bool IsBigEndian { get; init; }

    public bool HasNames { get; init; }

    public bool IsDouble { get; init; }

    public bool HasMassBlock { get; init; }

    public int Files { get; init; } = 1;

    public int Gas { get; init; }

    /// <summary>The type of the others.</summary>
    public int Type { get; init; } = 1;

    /// <summary>A Mpc/h and a km/s in the file's units.</summary>
    public (double Length, double Speed) Units { get; init; } = (1000, 1);

    public double Mass { get; init; } = 27.7537 * 0.31 * 8e6 / Count;

    public (double Time, double Redshift) Epoch { get; init; } = (0.02, 49);

    public (double Matter, double Lambda, double Hubble) Background { get; init; } = (0.31, 0.69, 0.7);

    /// <summary>The bytes of a block that nobody knows, before the others. It needs names.</summary>
    public int Padding { get; init; }

    /// <summary>In Mpc/h. Some lie outside the box.</summary>
    public static double[] Position(int p) => [(25 * (p / 64)) + (0.25 * (p % 3)) - 0.25, 25 * (p / 8 % 8), 25 * (p % 8)];

    /// <summary>In km/s, over √a.</summary>
    public static double[] Velocity(int p) => [p % 2 == 0 ? 100 : -100, 0, 0];

    public ulong Id(int p) => (IsDouble ? (1UL << 63) + 1 : 3_000_000_000) + (ulong)(p * 5 % Count);

    /// <summary>The files by name.</summary>
    public Dictionary<string, byte[]> Write(string stem) => Enumerable.Range(0, Count).Chunk((Count + Files - 1) / Files).Index()
        .ToDictionary(piece => Files == 1 ? stem : $"{stem}.{piece.Index}", piece => Piece(piece.Item));

    private byte[] Piece(int[] own)
    {
        IEnumerable<byte> Ordered(byte[] bytes) => IsBigEndian ? Enumerable.Reverse(bytes) : bytes;
        IEnumerable<byte> Ints(params int[] values) => values.SelectMany(value => Ordered(BitConverter.GetBytes(value)));
        IEnumerable<byte> Reals(bool isDouble, params IEnumerable<double> values) =>
            values.SelectMany(value => Ordered(isDouble ? BitConverter.GetBytes(value) : BitConverter.GetBytes((float)value)));
        IEnumerable<byte> Record(byte[] bytes) => Ints(bytes.Length).Concat(bytes).Concat(Ints(bytes.Length));
        IEnumerable<byte> Block(string name, byte[] bytes) =>
            (HasNames ? Record([.. Encoding.ASCII.GetBytes(name), .. Ints(bytes.Length + 8)]) : []).Concat(Record(bytes));
        int[] ByType(int gas, int all) => [.. Enumerable.Range(0, 6).Select(type => type == 0 ? gas : type == Type ? all - gas : 0)];
        byte[] header =
        [
            .. Ints(ByType(own.Count(p => p < Gas), own.Length)), .. Reals(true, ByType(Gas, Count).Select(count => count == 0 || HasMassBlock ? 0 : Mass)),
            .. Reals(true, Epoch.Time, Epoch.Redshift), .. Ints([0, 0, .. ByType(Gas, Count), 0, Files]),
            .. Reals(true, 200 * Units.Length, Background.Matter, Background.Lambda, Background.Hubble), .. new byte[96],
        ];
        return
        [
            .. Block("HEAD", header), .. Padding > 0 ? Block("PAD ", new byte[Padding]) : [],
            .. Block("POS ", [.. Reals(IsDouble, own.SelectMany(Position).Select(x => x * Units.Length))]),
            .. Block("VEL ", [.. Reals(IsDouble, own.SelectMany(Velocity).Select(v => v * Units.Speed))]),
            .. Block("ID  ", [.. own.SelectMany(p => Ordered(IsDouble ? BitConverter.GetBytes(Id(p)) : BitConverter.GetBytes((uint)Id(p))))]),
            .. HasMassBlock ? Block("MASS", [.. Reals(IsDouble, own.Select(_ => Mass))]) : [],
        ];
    }
}
