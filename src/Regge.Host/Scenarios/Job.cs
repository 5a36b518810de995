using Microsoft.FSharp.Core;
using Regge.Host.Models;
using Regge.Host.Scenarios.Starts;

namespace Regge.Host.Scenarios;

/// <summary>A valid scenario has no solution, or the solver failed on it.</summary>
internal sealed class SolveException(SolveError error) : Exception(error.ToString());

/// <summary>A checked scenario, ready for the model.</summary>
internal sealed class Job
{
    /// <exception cref="InputException">The model does not accept the settings.</exception>
    public Job(Settings settings, InputFiles files)
    {
        Settings = settings;
        Files = files;
        Model = KnownModels.Named(settings.Get<string>(KnownModels.ModelKey));
        Scenario = Model.Bind(settings, files);
        if (Regge.Model.ValidateQuickly(Scenario) is SolveError error)
        {
            throw Explain(error);
        }
    }

    public Settings Settings { get; }

    public InputFiles Files { get; }

    public UniverseModel Model { get; }

    public Scenario Scenario { get; }

    public Layout Layout => Regge.Model.Describe(Scenario);

    public string Name => Settings.Get<string>(Keys.Name);

    public Units? Units => Settings[Keys.MassUnit] is double solarMasses ? new Units(solarMasses) : Cosmology?.Units;

    public Cosmology? Cosmology => Model.CosmologyOf(Scenario);

    /// <summary>What solving will take, where that can be foreseen.</summary>
    public Cost? Cost => Regge.Model.Estimate(Scenario);

    /// <summary>The input files that the scenario names, in order.</summary>
    public IEnumerable<FileName> Inputs => FilesIn(Settings);

    /// <summary>How the input was read, where it could also mean something else.</summary>
    public IEnumerable<Warning> Warnings =>
        [.. Model.InputWarnings(Settings, Files), .. Starts.SelectMany(start => start.Warnings), .. Gadget?.Warnings ?? []];

    /// <summary>Sentences that say how the file of a start was understood.</summary>
    public IEnumerable<string> Remarks => [.. Starts.SelectMany(start => start.Remarks), .. Gadget?.Remarks ?? []];

    /// <summary>What initial conditions mean depends on the keys as well as on their files.</summary>
    private GadgetStart? Gadget => Cosmology?.InitialConditions as GadgetStart;

    /// <summary>Searching the keys for files is slow beside one point of a large sweep, which seldom has any.</summary>
    private IEnumerable<StartFile> Starts => Files.Starts.IsEmpty ? [] : Inputs.Select(Files.Starts.Named).OfType<StartFile>();

    /// <summary>Also makes the checks that need the mesh to be built, which solving would make first.</summary>
    public Job Validate() => Regge.Model.Validate(Scenario) is SolveError error ? throw Explain(error) : this;

    /// <exception cref="SolveException">There is no history.</exception>
    public History Solve(SolveOptions? options = null) => Unwrap(Regge.Model.Solve(Scenario, options ?? new SolveOptions()));

    public IReadOnlyList<Counterpart> Counterparts(History history) => Unwrap(Regge.Model.TryCounterparts(Scenario, history));

    public T Unwrap<T>(FSharpResult<T, SolveError> result) => result.IsOk ? result.ResultValue : throw Explain(result.ErrorValue);

    private static IEnumerable<FileName> FilesIn(object? value) => value switch
    {
        FileName file => [file],
        MeshSource mesh => [mesh.File, .. FilesIn(mesh.Lengths)],
        Settings settings => settings.Declared.SelectMany(key => FilesIn(settings[key])),
        Settings[] sets => sets.SelectMany(FilesIn),
        _ => [],
    };

    /// <summary>An error of the model, with the file and line of the key that it names.</summary>
    private Exception Explain(SolveError error)
    {
        if (error is not SolveError.BadInput bad)
        {
            return new SolveException(error);
        }

        // Follow the dotted key as far as the settings go. What follows a file's key is a row of its table.
        (object? value, Origin origin) = (Settings, Settings.Origin);
        List<string> followed = [];
        foreach (string part in bad.key.Split('.'))
        {
            if (value is Settings settings)
            {
                (value, origin) = (Keys.Find(settings.Declared, part) is Key key ? settings[key] : null, settings.OriginOf(part));
            }
            else if (value is Settings[] sets)
            {
                value = sets[int.Parse(part)];
            }
            else
            {
                origin = value is FileName file ? Files.OriginOfRow(file, int.Parse(part)) : origin;
                break;
            }

            followed.Add(part);
        }

        return new InputException(origin, string.Join('.', followed), bad.problem);
    }
}
