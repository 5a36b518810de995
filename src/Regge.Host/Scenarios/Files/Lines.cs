namespace Regge.Host.Scenarios.Files;

/// <summary>The lines of a text that hold something, trimmed and without their <c>#</c> comments.</summary>
/// <param name="withComments">Whether a line that is only a comment counts.</param>
internal ref struct Lines(ReadOnlySpan<char> text, bool withComments = false)
{
    private ReadOnlySpan<char> rest = text;

    public ReadOnlySpan<char> Current { get; private set; }

    /// <summary>The line as written, up to its comment.</summary>
    public ReadOnlySpan<char> Untrimmed { get; private set; }

    /// <summary>The rest of the line, from its <c>#</c> on.</summary>
    public ReadOnlySpan<char> Comment { get; private set; }

    public int Number { get; private set; }

    public bool MoveNext()
    {
        while (!rest.IsEmpty)
        {
            int end = rest.IndexOf('\n');
            ReadOnlySpan<char> line = end < 0 ? rest : rest[..end];
            rest = end < 0 ? default : rest[(end + 1)..];
            int comment = SpreadsheetErrors.CommentIn(line);
            Untrimmed = comment < 0 ? line : line[..comment];
            Comment = line[Untrimmed.Length..];
            Current = Untrimmed.Trim();
            Number++;
            if (!Current.IsEmpty || (withComments && !Comment.IsEmpty))
            {
                return true;
            }
        }

        return false;
    }
}
