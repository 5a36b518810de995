namespace Regge.Host.Scenarios.Starts;

/// <summary>The large start of a stored run. Its file is opened only if it is solved again, so the run can be plotted and exported without it.</summary>
internal sealed class RecordedStart(LargeInput record, Func<object> open) : IInitialConditions, IMetric
{
    private readonly Lazy<object> opened = new(open);

    public int Count => record.Count;

    public bool IsNewtonian => ((IInitialConditions)opened.Value).IsNewtonian;

    public IReadOnlyList<int> Shape => ((IMetric)opened.Value).Shape;

    public IEnumerable<GivenParticle> Read(int first, int count) => opened.Value is IParticleSource source && source.Count == Count
        ? source.Read(first, count)
        : throw new InputException(new Origin(record.Files[0].Path), null, $"this input has changed, as the run had {Count:N0} particles from it");

    public IEnumerable<ReadOnlyMemory<double>>? Read(string part) => ((IMetric)opened.Value).Read(part);
}
