namespace Regge.Host.Scenarios;

/// <summary>What a key holds, and the type of its value in <see cref="Settings"/>.</summary>
internal enum Kind
{
    /// <summary>A string.</summary>
    Text,

    /// <summary>A string, one of the key's choices.</summary>
    Choice,

    /// <summary>A double.</summary>
    Number,

    /// <summary>A double, or the string <c>none</c>.</summary>
    NumberOrNone,

    /// <summary>An int.</summary>
    Whole,

    /// <summary>A <see cref="Regge.Lattice"/>, a <see cref="Box"/> or a <see cref="MeshSource"/>.</summary>
    Lattice,

    /// <summary>An array of <see cref="Settings"/>.</summary>
    Sets,

    /// <summary>An array of int.</summary>
    Indices,

    /// <summary>An array of four doubles.</summary>
    Weights,

    /// <summary>An int, or an array of arrays of doubles.</summary>
    Centres,

    /// <summary>A <see cref="FileName"/>.</summary>
    File,

    /// <summary>An array of three doubles.</summary>
    Triple,

    /// <summary>An array of three ints.</summary>
    WholeTriple,

    /// <summary><see cref="Settings"/> with exactly one of the key's inner keys.</summary>
    OneOf,

    /// <summary><see cref="Settings"/> with any of the key's inner keys.</summary>
    Group,

    /// <summary>An array of doubles.</summary>
    Numbers,

    /// <summary>An array of arrays of three doubles.</summary>
    Triples,

    /// <summary>An array of <see cref="Settings"/>, each with all of the key's inner keys.</summary>
    Records,
}

internal sealed record FileName(string Path, Origin Origin);

/// <summary>A triangulation in a file.</summary>
/// <param name="Entry">Its name or number, if the file holds several.</param>
/// <param name="Lengths">A table of its base lengths.</param>
internal sealed record MeshSource(FileName File, string? Entry, FileName? Lengths);

/// <summary>
/// One key of a scenario, as one model takes it. The reader, the writer, the annotated example, the JSON Schema and the
/// web form are all made from these.
/// </summary>
internal sealed record Key(string Name, Kind Kind, string Help)
{
    public string Name { get; } = string.Intern(Name);

    /// <summary>Null if the key may be left unset.</summary>
    public object? Default { get; init; }

    /// <summary>A value to show for a key that has no default.</summary>
    public string? Example { get; init; }

    /// <summary>What stands for the key in a figure, if not its name.</summary>
    public string? Label { get; init; }

    /// <summary>The dimension of a number, for a scale in Mpc and Gyr.</summary>
    public Dimension Dimension { get; init; }

    public bool IsMass { get; init; }

    public string[] Choices { get; init; } = [];

    /// <summary>For a lattice, the keys with which it may be given instead of by name, such as <c>file</c>.</summary>
    public string[] Forms { get; init; } = [];

    public double Minimum { get; init; } = double.MinValue;

    public double Maximum { get; init; } = double.MaxValue;

    /// <summary>For a key of a set of masses, the values of <c>at</c> that it goes with; empty for all.</summary>
    public string[] Places { get; init; } = [];

    /// <summary>If not null, a set at one of those places needs exactly one of this key and these.</summary>
    public string[]? RequiredUnless { get; init; }

    /// <summary>A key of the same set that cannot be given with this one.</summary>
    public string? Excludes { get; init; }

    /// <summary>A key of the same set that says the same in another way, so that <c>--set</c> of either drops the other.</summary>
    public string? Replaces { get; init; }

    /// <summary>The keys inside the value, for <see cref="Kind.OneOf"/>, <see cref="Kind.Group"/> and <see cref="Kind.Records"/>.</summary>
    public Key[] Inner { get; init; } = [];

    /// <summary>Keys that cannot be given beside this one, and that then have no default.</summary>
    public string[] Supersedes { get; init; } = [];

    /// <summary>Other programs' names for this or a like quantity, each with what to write instead.</summary>
    public (string[] Names, string Advice)[] Foreign { get; init; } = [];

    public override string ToString() => Name;
}
