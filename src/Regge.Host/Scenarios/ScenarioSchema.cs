using System.Text.Json.Nodes;
using Regge.Host.Models;

namespace Regge.Host.Scenarios;

/// <summary>The JSON Schema of a scenario, for editors. It describes the usual spellings; the reader accepts more.</summary>
internal static class ScenarioSchema
{
    public static JsonObject Create()
    {
        JsonObject schema = Object(inSet: false);
        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema.Insert(1, "title", "Regge scenario");
        schema["allOf"] = new JsonArray([.. KnownModels.All.Select(OnlyKeysOf)]);
        return schema;
    }

    private static JsonObject Object(bool inSet) => Object(KnownModels.AllKeys(inSet), key =>
    {
        int takers = KnownModels.Taking(key.Name, inSet).Count();
        string models = takers == KnownModels.All.Count ? "" : $" Model: {KnownModels.NamesOf(key.Name, inSet, _ => true)}.";
        return key.Kind == Kind.Group && takers > 1
            ? new JsonObject { ["description"] = key.Help + models, ["type"] = "object" }
            : Property(key, KnownModels.ChoicesOf(key.Name, inSet), models);
    });

    private static JsonObject Object(Key[] keys, Func<Key, JsonNode?> describe) => new()
    {
        ["type"] = "object",
        ["additionalProperties"] = false,
        ["properties"] = new JsonObject(keys.Select(key => KeyValuePair.Create(key.Name, describe(key)))),
    };

    private static JsonObject OnlyKeysOf(UniverseModel model)
    {
        var condition = new JsonObject { ["properties"] = new JsonObject { ["model"] = new JsonObject { ["const"] = model.Name } } };
        if (!Equals(KnownModels.ModelKey.Default, model.Name))
        {
            condition["required"] = new JsonArray("model");
        }

        IEnumerable<string> names = KnownModels.KeysOf(model).Select(key => key.Name);
        var own = new JsonObject { ["propertyNames"] = OneOf(names) };

        // Where models share a group, each has its own keys in it.
        foreach (Key key in model.OwnKeys.Where(key => key.Kind == Kind.Group && KnownModels.Taking(key.Name, inSet: false).Count() > 1))
        {
            (own["properties"] ??= new JsonObject())[key.Name] = Property(key, [], "");
        }

        return new JsonObject { ["if"] = condition, ["then"] = own };
    }

    private static JsonObject Property(Key key, IEnumerable<string> choices, string models)
    {
        JsonObject property = key.Kind switch
        {
            Kind.Choice => OneOf(choices),
            Kind.Number => Number(),
            Kind.NumberOrNone => AnyOf(Number(), OneOf([Keys.None])),
            Kind.Whole => Type("integer"),
            Kind.Lattice => AnyOf(
                OneOf(Lattice.All.Select(lattice => lattice.Name).Concat(Lattice.All.Select(lattice => lattice.Symbol))),
                new JsonObject { ["type"] = "object", ["properties"] = LatticeKeys() }),
            Kind.Sets => List(Object(inSet: true)),
            Kind.Indices => AnyOf(List(Type("integer")), Type("integer")),
            Kind.Weights => Vector(Number(), 4, 4),
            Kind.Triple => Vector(Number(), 3, 3),
            Kind.WholeTriple => Vector(Type("integer"), 3, 3),
            Kind.Numbers => AnyOf(List(Number()), Number()),
            Kind.Triples => List(Vector(Number(), 3, 3)),
            Kind.OneOf or Kind.Group => Object(key.Inner, inner => Property(inner, inner.Choices, "")),
            Kind.Records => List(Object(key.Inner, inner => Property(inner, inner.Choices, ""))),
            Kind.Centres => AnyOf(Type("integer"), List(Vector(Number(), 3, 4))),
            Kind.Text or Kind.File => Type("string"),
            _ => throw new ArgumentOutOfRangeException(nameof(key), key.Kind, "this kind of key has no schema"),
        };
        property.Insert(0, "description", key.Help + models);
        if (key.Minimum > double.MinValue)
        {
            property["minimum"] = key.Minimum;
        }

        if (key.Maximum < double.MaxValue)
        {
            property["maximum"] = key.Maximum;
        }

        if (key.Default is { } value and not Array)
        {
            property["default"] = value switch { double number => number, int whole => whole, _ => value.ToString() };
        }

        return property;
    }

    private static JsonObject Type(string name) => new() { ["type"] = name };

    /// <summary>A number, or one written as text, such as 1/5.</summary>
    private static JsonObject Number() => new() { ["type"] = new JsonArray("number", "string"), ["pattern"] = "^[-+−0-9.eEdD/ ]+$" };

    private static JsonObject Vector(JsonObject item, int least, int most) =>
        new() { ["type"] = "array", ["items"] = item, ["minItems"] = least, ["maxItems"] = most };

    private static JsonObject LatticeKeys() => new()
    {
        ["file"] = Type("string"),
        ["entry"] = AnyOf(Type("string"), Type("integer")),
        ["lengths"] = Type("string"),
        ["box"] = AnyOf(Type("integer"), Vector(Type("integer"), 3, 3)),
    };

    private static JsonObject List(JsonObject item) => new() { ["type"] = "array", ["items"] = item };

    private static JsonObject AnyOf(JsonObject first, JsonObject second) => new() { ["anyOf"] = new JsonArray(first, second) };

    private static JsonObject OneOf(IEnumerable<string> names) => new() { ["enum"] = new JsonArray([.. names.Select(name => (JsonNode)name)]) };
}
