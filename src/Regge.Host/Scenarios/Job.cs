using Microsoft.FSharp.Core;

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
        Scenario = ModelInput.From(settings, files);
        if (Model.Screen(Scenario) is SolveError error)
        {
            throw Explain(error);
        }
    }

    public Settings Settings { get; }

    public InputFiles Files { get; }

    public Scenario Scenario { get; }

    public string Name => Settings.Get<string>(Keys.Name);

    public Units? Units => Settings[Keys.MassUnit] is double solarMasses ? new Units(solarMasses) : null;

    /// <summary>The input files that the scenario names, in order.</summary>
    public IEnumerable<FileName> Inputs =>
        ((Settings[]?)Settings[Keys.Masses] ?? []).Select(set => set[Keys.Table]).Prepend(Settings[Keys.Lattice]).OfType<FileName>();

    /// <summary>Also makes the checks that need the mesh to be built, which solving would make first.</summary>
    public Job Validate() => Model.Validate(Scenario) is SolveError error ? throw Explain(error) : this;

    /// <exception cref="SolveException">There is no history.</exception>
    public History Solve(SolveOptions? options = null) => Unwrap(Model.Solve(Scenario, options ?? new SolveOptions()));

    public T Unwrap<T>(FSharpResult<T, SolveError> result) => result.IsOk ? result.ResultValue : throw Explain(result.ErrorValue);

    /// <summary>An error of the model, with the file and line of the key that it names.</summary>
    private Exception Explain(SolveError error)
    {
        if (error is not SolveError.BadInput bad)
        {
            return new SolveException(error);
        }

        if (bad.key.Split('.') is not ["masses", string index, string name, .. string[] item])
        {
            return new InputException(Keys.Find(Keys.OfScenario, bad.key) is Key top ? Settings.OriginOf(top) : Settings.Origin, bad.key, bad.problem);
        }

        Settings set = Settings.Get<Settings[]>(Keys.Masses)[int.Parse(index)];
        Origin origin = set.OriginOf(Keys.Find(Keys.OfSet, name)!);
        if (item is [string row] && set[Keys.Table] is FileName file)
        {
            origin = new Origin(file.Path, Files.Table(file, bad.key).Rows[int.Parse(row)]);
        }

        return new InputException(origin, $"masses.{index}.{name}", bad.problem);
    }
}
