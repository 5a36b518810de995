namespace Regge.Host.Scenarios;

/// <summary>The typed values of a scenario, or of one set of masses, with defaults filled in.</summary>
internal sealed class Settings(Key[] keys, Origin origin)
{
    private readonly object?[] values = new object?[keys.Length];
    private readonly Node?[] nodes = new Node?[keys.Length];

    /// <summary>Every key that could be here.</summary>
    public Key[] Declared => keys;

    public Origin Origin => origin;

    /// <summary>A key's value, of the type that its <see cref="Kind"/> gives; null if it is unset.</summary>
    public object? this[Key key]
    {
        get => values[IndexOf(key)];
        set => values[IndexOf(key)] = value;
    }

    public T Get<T>(Key key) => (T)this[key]!;

    /// <summary>What the user wrote for a key; null if it has its default.</summary>
    public ref Node? Written(Key key) => ref nodes[IndexOf(key)];

    public Origin OriginOf(Key key) => Written(key)?.Origin ?? origin;

    private int IndexOf(Key key)
    {
        int index = 0;
        while (!ReferenceEquals(keys[index], key))
        {
            index++;
        }

        return index;
    }
}
