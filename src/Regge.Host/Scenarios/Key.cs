namespace Regge.Host.Scenarios;

[Flags]
internal enum Models
{
    Regular = 1,
    Perturbed = 2,
    General = 4,
    All = Regular | Perturbed | General,
}

/// <summary>What a key holds, and the type of its value in <see cref="Settings"/>.</summary>
internal enum Kind
{
    /// <summary>A string.</summary>
    Text,

    /// <summary>A string, one of the key's choices.</summary>
    Choice,

    /// <summary>A double.</summary>
    Number,

    /// <summary>An int.</summary>
    Whole,

    /// <summary>A <see cref="Regge.Lattice"/> or a <see cref="FileName"/>.</summary>
    Lattice,

    /// <summary>An array of <see cref="Settings"/>.</summary>
    Sets,

    /// <summary>An array of int.</summary>
    Indices,

    /// <summary>An array of four doubles.</summary>
    Weights,

    /// <summary>An int, or an array of arrays of four doubles.</summary>
    Centres,

    /// <summary>A <see cref="FileName"/>.</summary>
    File,
}

internal sealed record FileName(string Path, Origin Origin);

internal sealed record Choice(string Name, Models Models = Models.All);

/// <summary>
/// One key of a scenario. The reader, the writer, the annotated example, the JSON Schema and the web form are all made
/// from these.
/// </summary>
internal sealed class Key(string name, Kind kind, Models models, string help)
{
    public string Name { get; } = name;

    public Kind Kind { get; } = kind;

    public Models Models { get; } = models;

    public string Help { get; } = help;

    /// <summary>The default in a model; null if the key may be left unset.</summary>
    public Func<Models, object?> Default { get; init; } = _ => null;

    /// <summary>A value to show for a key that has no default.</summary>
    public string? Example { get; init; }

    public IReadOnlyList<Choice> Choices { get; init; } = [];

    public double Minimum { get; init; } = double.MinValue;

    public double Maximum { get; init; } = double.MaxValue;

    /// <summary>For a key of a set of masses, the values of <c>at</c> that it goes with; empty for all.</summary>
    public IReadOnlyList<string> Places { get; init; } = [];

    public string[] ChoicesIn(Models model) => [.. Choices.Where(choice => (choice.Models & model) != 0).Select(choice => choice.Name)];

    public override string ToString() => Name;
}
