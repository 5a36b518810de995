namespace Regge.Host.Scenarios;

/// <summary>The lines of a text that hold something, trimmed and without their <c>#</c> comments.</summary>
internal ref struct Lines(ReadOnlySpan<char> text)
{
    private ReadOnlySpan<char> rest = text;

    public ReadOnlySpan<char> Current { get; private set; }

    /// <summary>The line as written, up to its comment.</summary>
    public ReadOnlySpan<char> Untrimmed { get; private set; }

    public int Number { get; private set; }

    public bool MoveNext()
    {
        while (!rest.IsEmpty)
        {
            int end = rest.IndexOf('\n');
            ReadOnlySpan<char> line = end < 0 ? rest : rest[..end];
            rest = end < 0 ? default : rest[(end + 1)..];
            int comment = line.IndexOf('#');
            Untrimmed = comment < 0 ? line : line[..comment];
            Current = Untrimmed.Trim();
            Number++;
            if (!Current.IsEmpty)
            {
                return true;
            }
        }

        return false;
    }
}
