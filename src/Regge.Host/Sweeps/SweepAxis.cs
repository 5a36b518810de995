using Regge.Host.Scenarios;

namespace Regge.Host.Sweeps;

/// <summary>One swept key and its values, from <c>KEY=FROM:TO:COUNT</c>, the same with <c>:log</c>, or <c>KEY=A,B,C</c>.</summary>
internal sealed class SweepAxis
{
    private static readonly Origin Option = new("--over");

    private readonly string[]? listed;
    private readonly Node[]? nodes;
    private readonly NumberRange? range;

    public SweepAxis(string over)
    {
        (Key, string values) = KeyPath.Split(over, Option.Source);
        InputException Fault(string problem) => new(Option, Text.Brief(Key.Name), problem);
        string[] parts = values.Split(':');
        if (parts.Length > 1 && Key.Key?.Kind is not (Kind.Text or Kind.File) && !values.Contains('{'))
        {
            range = new NumberRange(parts, Fault);
            Count = range.Count;
        }
        else
        {
            listed = SplitList(values);
            nodes = listed.Contains("") ? throw Fault("a value is missing; give a list A,B,C or a range FROM:TO:COUNT") : [.. listed.Select(Key.Parse)];
            Count = listed.Length;
        }

        IsNumeric = listed is null || (Key.Key?.Kind is not (Kind.Text or Kind.File) && listed.All(value => Numbers.TryParse(value, out _)));
        Definition = $"{Key.Name}={values}";
    }

    public KeyPath Key { get; }

    public int Count { get; }

    public bool IsNumeric { get; }

    public bool IsLogarithmic => range?.IsLogarithmic == true;

    public string Definition { get; }

    /// <summary>The values to check before solving: all of a list, and the ends and first step of a range.</summary>
    public IEnumerable<int> Representatives => listed is null ? new[] { 0, Math.Min(1, Count - 1), Count - 1 }.Distinct() : Enumerable.Range(0, Count);

    /// <summary>A numeric axis's value.</summary>
    public double Number(int index) => range?[index] ?? (Numbers.TryParse(listed![index], out double value) ? value : index);

    public string Label(int index) => IsNumeric ? Numbers.Format(Number(index)) : listed![index];

    public Node Value(int index) => nodes?[index] ?? new ScalarNode(Option, Label(index));

    /// <summary>Splits at the commas outside brackets, so that <c>{3,3,5}</c> is one value.</summary>
    private static string[] SplitList(string values)
    {
        List<string> items = [];
        for (int i = 0, start = 0, depth = 0; i <= values.Length; i++)
        {
            depth += i == values.Length ? -depth : values[i] switch { '{' or '[' => 1, '}' or ']' => -1, _ => 0 };
            if (i == values.Length || (values[i] == ',' && depth == 0))
            {
                items.Add(values[start..i].Trim());
                start = i + 1;
            }
        }

        return [.. items];
    }
}
