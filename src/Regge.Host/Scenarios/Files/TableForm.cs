using System.Text.RegularExpressions;

namespace Regge.Host.Scenarios.Files;

/// <param name="Names">What a header may call it.</param>
internal sealed record TableColumn(string Name, Regex Names, bool IsIndex = false, bool IsSigned = false)
{
    /// <summary>What a header may call it if no column has one of those names.</summary>
    public Regex? OtherNames { get; init; }

    public bool IsNamed(string name) => Names.IsMatch(name) || OtherNames?.IsMatch(name) == true;
}

/// <summary>The columns that a kind of table needs, in the order that they have without a header.</summary>
/// <param name="Row">What a row holds, in words.</param>
internal sealed partial record TableForm(string Row, TableColumn[] Columns)
{
    private static readonly TableColumn First = new("u", FirstName(), IsIndex: true);
    private static readonly TableColumn Second = new("v", SecondName(), IsIndex: true);
    private static readonly TableColumn Length = new("l", LengthName());

    public static TableForm Masses { get; } =
        new("an index and a mass", [new("index", IndexName(), IsIndex: true) { OtherNames = OtherIndexName() }, new("mass", MassName())]);

    public static TableForm Lengths { get; } = new("u, v and l", [First, Second, Length]);

    public static TableForm LengthsAndRates { get; } = new("u, v, l and l_dot", [First, Second, Length, new("l_dot", RateName(), IsSigned: true)]);

    public static TableForm Spectrum { get; } = new("k and P", [new("k", WaveNumberName(), IsSigned: true), new("P", PowerName(), IsSigned: true)]);

    /// <summary>A table of several spectra, whose header says which is the linear one.</summary>
    public static TableForm LinearSpectrum { get; } = new("k and P", [Spectrum.Columns[0], new("P", LinearPowerName(), IsSigned: true)]);

    /// <summary>Whether rows that stand in order may leave out their index.</summary>
    public bool MayOmitIndex => Columns is [{ IsIndex: true }, _];

    [GeneratedRegex(@"^(\d:)?(k|kh|wave[ _]?number)\s*([(\[/_].*)?$", RegexOptions.IgnoreCase)]
    private static partial Regex WaveNumberName();

    [GeneratedRegex(@"^(\d:)?(p|pk|pk?lin|power|power spectrum)\s*([(\[_].*)?$", RegexOptions.IgnoreCase)]
    private static partial Regex PowerName();

    [GeneratedRegex(
        @"^(?!.*(non[-_ ]?lin|(?<![a-z])nl(?![a-z])|halofit|hmcode))(\d:)?"
        + @"((p|p_?k|p\(k\)|power)(_?(m|mm|cb|tot))?[ _]?[(\[]?(l|lin|linear)[)\]]?|(lin|linear)([ _]?(p|pk|power|power spectrum))?)\s*([(\[_].*)?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex LinearPowerName();

    [GeneratedRegex(@"^(mass|masses|masse|m|weight)\s*([(\[_].*)?$", RegexOptions.IgnoreCase)]
    private static partial Regex MassName();

    [GeneratedRegex("^(index|cell|vertex|id|i)$", RegexOptions.IgnoreCase)]
    private static partial Regex IndexName();

    [GeneratedRegex(
        "^(label|idx|indices|(cell|vertex|tet|tetrahedron|simplex|facet|node|site)s?([ _]?(id|index|idx|label|number))?)$", RegexOptions.IgnoreCase)]
    private static partial Regex OtherIndexName();

    [GeneratedRegex("^(u|i|from|source)$", RegexOptions.IgnoreCase)]
    private static partial Regex FirstName();

    [GeneratedRegex("^(v|j|to|target)$", RegexOptions.IgnoreCase)]
    private static partial Regex SecondName();

    [GeneratedRegex(@"^(l|length)\s*([(\[].*)?$", RegexOptions.IgnoreCase)]
    private static partial Regex LengthName();

    [GeneratedRegex(@"^((l|length)[ _-]?dot|rate|dl/dt)\s*([(\[].*)?$", RegexOptions.IgnoreCase)]
    private static partial Regex RateName();
}
