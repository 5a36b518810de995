using Microsoft.AspNetCore.Http;
using Regge.Host.Models;
using Regge.Host.Scenarios;

namespace Regge.Host.Service.Http;

/// <summary>A scenario as the form's fields, even if some values are at fault, so that they can be mended there. Nothing is solved.</summary>
internal static class FormFields
{
    /// <exception cref="InputException">The scenario has a fault that no field can hold.</exception>
    public static async Task<FormValues> Read(HttpRequest request) => Of((await Bodies.Read(request)).Scenario());

    /// <summary>Null if the scenario has a fault that no field can hold.</summary>
    public static FormValues? TryOf(ScenarioSource source)
    {
        try
        {
            return Of(source);
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static FormValues Of(ScenarioSource source)
    {
        try
        {
            // The model fills in defaults that follow from other keys. It also drops keys that have no effect, which the form must keep.
            FormValues values = Form.Values(source.Load().Settings);
            return values with { Keys = Form.Values(Binder.Bind(source.Root)).Keys.UnionBy(values.Keys, field => field.Key).ToDictionary() };
        }
        catch (InputException) when (AsWritten(source.Root) is FormValues written)
        {
            return written;
        }
    }

    /// <summary>Null if the form would leave out anything that was written.</summary>
    private static FormValues? AsWritten(MapNode root)
    {
        UniverseModel model = Binder.ModelOf(root);
        Key[] keys = KnownModels.KeysOf(model);
        if (Fields(root, keys, model) is not { } top || keys.Any(key => top.ContainsKey(key.Name) && key.Supersedes.Any(top.ContainsKey)))
        {
            return null;
        }

        if (!top.Remove(Keys.Masses.Name))
        {
            return new FormValues(top, Form.Sets((Settings[])(Keys.Find(keys, Keys.Masses.Name) ?? Keys.Masses).Default!));
        }

        Node masses = Array.Find(root.Entries, entry => Spelling.Same(entry.Key.Text, Keys.Masses.Name)).Value;
        return masses is ListNode list && list.Items.Length <= Limits.MassSets
            && list.Items.Select(item => Set(item, model)).OfType<Dictionary<string, string>>().ToList() is var sets && sets.Count == list.Items.Length
            ? new FormValues(top, sets)
            : null;
    }

    private static Dictionary<string, string>? Set(Node node, UniverseModel model)
    {
        if (node is not MapNode map || Fields(map, model.SetKeys, model) is not { } set)
        {
            return null;
        }

        set.TryAdd(Keys.At.Name, (string)Keys.Find(model.SetKeys, Keys.At.Name)!.Default!);
        return model.SetKeys.All(key => !set.ContainsKey(key.Name) || key.Places.Length == 0 || key.Places.Contains(set[Keys.At.Name])) ? set : null;
    }

    /// <summary>Null if a key is unknown or repeated.</summary>
    private static Dictionary<string, string>? Fields(MapNode map, Key[] keys, UniverseModel model)
    {
        Dictionary<string, string> fields = [];
        foreach ((ScalarNode name, Node value) in map.Entries)
        {
            if (Keys.Find(keys, name.Text) is not Key key || (value is not ScalarNode { IsNull: true } && !fields.TryAdd(key.Name, Field(key, value, model))))
            {
                return null;
            }
        }

        return fields;
    }

    /// <summary>A choice is spelled as the form's lists spell it. Any other value stays as it was written.</summary>
    private static string Field(Key key, Node value, UniverseModel model)
    {
        string written = value is ScalarNode scalar ? scalar.Text : NodeText.Inline(value);
        try
        {
            return key.Choices.Length > 0 ? Form.Field(new ValueReader(key, model, "").Read(value)) : written;
        }
        catch (InputException)
        {
            return written;
        }
    }
}
