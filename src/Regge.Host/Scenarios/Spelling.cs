namespace Regge.Host.Scenarios;

/// <summary>Matches names in any letter case, and suggests one for a mistyped name.</summary>
internal static class Spelling
{
    /// <summary>Whether two names differ only in case, or in using a hyphen, an underscore or a space.</summary>
    public static bool Same(ReadOnlySpan<char> written, string name)
    {
        static char Plain(char c) => c is >= 'a' and <= 'z' ? c : c is '_' or ' ' or '–' or '−' ? '-' : char.ToLowerInvariant(c);
        written = written.Trim();
        bool same = written.Length == name.Length;
        for (int i = 0; same && i < name.Length; i++)
        {
            same = Plain(written[i]) == Plain(name[i]);
        }

        return same;
    }

    /// <summary>"Did you mean …?", if a name is near, and then the names allowed.</summary>
    public static string Advice(string written, IReadOnlyList<string> names)
    {
        string lower = Text.Brief(written.Trim()).ToLowerInvariant();
        bool Extends(string name) => Math.Min(lower.Length, name.Length) >= 3
            && (name.StartsWith(lower, StringComparison.Ordinal) || lower.StartsWith(name, StringComparison.Ordinal));
        string? nearest = names
            .Where(name => Distance(lower, name) <= Math.Max(1, (name.Length + 1) / 3) || Extends(name))
            .MinBy(name => Distance(lower, name));
        return (nearest is null ? "" : $"Did you mean '{nearest}'? ") + "Allowed: " + string.Join(", ", names);
    }

    /// <summary>Edits from one word to another, counting a swap of neighbours as one.</summary>
    private static int Distance(string a, string b)
    {
        int[,] d = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                d[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(d[i - 1, j], d[i, j - 1]) + 1, d[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    d[i, j] = Math.Min(d[i, j], d[i - 2, j - 2] + 1);
                }
            }
        }

        return d[a.Length, b.Length];
    }
}
