namespace Regge.Host.Scenarios;

/// <summary>Where something was written: a file or an option, and a line counted from 1, or 0 if there is none.</summary>
internal readonly record struct Origin(string Source, int Line = 0)
{
    public override string ToString() => Line > 0 ? $"{Source}, line {Line}" : Source;
}

/// <summary>Bad input. The message names the file, the line, the key and what is allowed.</summary>
internal class InputException(Origin origin, string? key, string problem)
    : Exception(key is null ? $"{origin}: {problem}" : $"{origin}: {key}: {problem}")
{
    public Origin Origin { get; } = origin;

    /// <summary>The dotted key at fault, such as <c>masses.0.total</c>.</summary>
    public string? Key { get; } = key;

    public string Problem { get; } = problem;
}
