namespace Regge.Host.Scenarios.Files;

/// <summary>A table of masses, with the index of each on its mesh.</summary>
/// <param name="Doubt">How it was read, if it could also mean something else.</param>
internal sealed record MassTable(List<int> Indices, List<double> Masses, string? Doubt)
{
    /// <param name="count">How many such sites the mesh has.</param>
    /// <param name="labels">The labels of its vertices, if it is from a file.</param>
    public static MassTable Of(NumberTable table, string source, Sites sites, double count, ReadOnlySpan<int> labels)
    {
        (List<double> masses, TableHeader header) = (table.Columns[1], table.Header);
        string what = sites.IsCells ? "cells" : "vertices";
        if (header.Places[0] < 0)
        {
            int skipped = header.MayStartWithName && masses is [0, ..] && masses.Count == count + 1 ? 1 : 0;
            return masses.Count - skipped == count
                ? new([.. Enumerable.Range(0, masses.Count - skipped)], masses[skipped..], null)
                : throw new InputException(
                    new Origin(source),
                    null,
                    $"the table has one column, so it needs a mass for each of the {count} {what} in order, and it has {masses.Count}. "
                    + "To give only some, use two columns, headed index and mass");
        }

        List<int> indices = table.Indices(0);
        if (!header.Names.ElementAtOrDefault(header.Places[0]).AsSpan().EndsWith("label", StringComparison.OrdinalIgnoreCase) || sites.IsCells)
        {
            return new(indices, masses, header.Doubt ?? (sites.IsCells ? null : LabelDoubt(indices, labels, "name the column label")));
        }

        HashSet<int> seen = [];
        for (int row = 0; row < indices.Count && !labels.IsEmpty; row++)
        {
            int label = indices[row];
            indices[row] = labels.BinarySearch(label) is >= 0 and int index && seen.Add(label)
                ? index
                : throw new InputException(
                    new Origin(source, table.Lines[row]),
                    "label",
                    seen.Contains(label)
                        ? $"{label} is repeated; give each once"
                        : $"the mesh has no vertex {label}; its labels run from {labels[0]} to {labels[^1]}");
        }

        return new(indices, masses, header.Doubt);
    }

    /// <summary>What to say if indices of vertices could have been meant as the mesh's labels, which name other vertices.</summary>
    public static string? LabelDoubt(IReadOnlyList<int> indices, ReadOnlySpan<int> labels, string remedy)
    {
        int? shifted = null;
        foreach (int index in indices)
        {
            if (labels.BinarySearch(index) < 0)
            {
                return null;
            }

            shifted ??= index < labels.Length && labels[index] != index ? index : null;
        }

        return shifted is int first
            ? $"the mesh counts its vertices from {labels[0]}, but indices count from 0, so the index {first} is the vertex labelled {labels[first]}. "
                + $"If these are the mesh's own labels, {remedy}"
            : null;
    }
}
