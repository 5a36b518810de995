namespace Regge.Host.Scenarios.Starts;

/// <summary>A file from which a universe starts. It may be large, so it is read as a stream whenever the model wants its values.</summary>
internal abstract class StartFile(FileName[] pieces)
{
    /// <summary>It may be split over several files.</summary>
    public FileName[] Pieces => pieces;

    /// <summary>Its particles, or the points of its grid.</summary>
    public int Count { get; protected init; }

    /// <summary>Sentences that say how it was understood.</summary>
    public List<string> Remarks { get; } = [];

    public List<Warning> Warnings { get; } = [];

    protected string Name => Text.Quote(Pieces[0].Path);

    protected InputException Fault(string problem) => new(new Origin(Pieces[0].Path), null, problem);

    protected int Counted(double count) =>
        count <= int.MaxValue ? (int)count : throw Fault($"it has {count:N0} entries, and the limit is {int.MaxValue:N0}");

    protected void NoteUnused(string what, IEnumerable<string> names, string known)
    {
        if (string.Join(", ", names.Take(12).Select(name => Text.Quote(name))) is { Length: > 0 } unused)
        {
            Warnings.Add(new Warning($"unused-{what}", $"In {Name}, no {what} but {known} is read. So these are left out: {unused}."));
        }
    }
}
