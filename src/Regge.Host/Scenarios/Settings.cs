namespace Regge.Host.Scenarios;

/// <summary>The typed values of a scenario, or of one set of masses, with defaults filled in. Keys are told apart by name.</summary>
internal sealed class Settings(Key[] keys, Origin origin)
{
    private readonly object?[] values = new object?[keys.Length];
    private readonly Node?[] nodes = new Node?[keys.Length];

    /// <summary>Every key that could be here.</summary>
    public Key[] Declared => keys;

    public Origin Origin => origin;

    /// <summary>A key's value, of the type that its <see cref="Kind"/> gives; null if it is unset or not declared.</summary>
    public object? this[Key key]
    {
        get => IndexOf(key) is >= 0 and int index ? values[index] : null;
        set => values[IndexOf(key)] = value;
    }

    public T Get<T>(Key key) => (T)this[key]!;

    /// <summary>The value that stands for a key's choice. No choice is ever taken for another.</summary>
    public T Choose<T>(Key key, params ReadOnlySpan<(string Choice, T Value)> cases)
    {
        foreach ((string choice, T value) in cases)
        {
            if (choice == Get<string>(key))
            {
                return value;
            }
        }

        throw new InvalidOperationException($"the choice {this[key]} of {key} is declared, but not bound");
    }

    /// <summary>A copy in which one key was written otherwise.</summary>
    public Settings With(Key key, Node written, object value)
    {
        var copy = new Settings(keys, origin);
        values.CopyTo(copy.values, 0);
        nodes.CopyTo(copy.nodes, 0);
        copy.Written(key) = written;
        copy[key] = value;
        return copy;
    }

    /// <summary>What the user wrote for a declared key; null if it has its default.</summary>
    public ref Node? Written(Key key) => ref nodes[IndexOf(key)];

    /// <summary>Where a key was written or, if it was not, where these settings were.</summary>
    public Origin OriginOf(string name) => (Keys.Find(keys, name) is Key key ? Written(key)?.Origin : null) ?? origin;

    /// <summary>A key's name is interned, so names are equal only if they are one object.</summary>
    private int IndexOf(Key key)
    {
        for (int index = 0; index < keys.Length; index++)
        {
            if (ReferenceEquals(keys[index].Name, key.Name))
            {
                return index;
            }
        }

        return -1;
    }
}
