using Regge.Host.Ensembles;
using Regge.Host.Figures;
using Regge.Host.Runs;
using Regge.Host.Scenarios;

namespace Regge.Host.Plotting;

/// <summary>Lays the power spectra of stored runs over one another.</summary>
internal static class StoredSpectra
{
    /// <summary>The column that asks for them.</summary>
    public const string Column = "power";

    /// <param name="names">What tells each run from the others.</param>
    public static string Draw(StoredRun[] runs, string[] names, PlotRequest request)
    {
        if (!request.Y.All(name => Spelling.Same(name, Column)) || !Spelling.Same(request.X ?? "k", "k"))
        {
            throw new InputException(new Origin("plot"), null, $"spectra are drawn as {Column} against k, so leave out --x and any other --y");
        }

        Shell[][] tables = Array.ConvertAll(runs, CosmosSummary.ReadShells);
        double[] shared = [.. tables.Select(table => table.Select(shell => shell.Redshift)).Aggregate(Enumerable.Intersect).Distinct()];
        string choices = shared.Length == 0 ? "They share no redshift" : $"They share {Text.Brief(string.Join(", ", shared.Select(Numbers.Format)), 200)}";
        double Shared(string written) => Numbers.TryParse(written, out double z) && shared.Contains(z)
            ? z
            : throw new InputException(new Origin("--z"), null, $"{Text.Quote(written)} is not the redshift of a row of every run. {choices}");
        double[] redshifts = request.Z.Length > 0 ? [.. request.Z.SelectMany(list => list.Split(',')).Select(Shared).Distinct()]
            : shared.Length > 0 ? [shared.Min()]
            : throw new InputException(new Origin("plot"), null, "these runs share no redshift, so their spectra cannot be compared");

        static string At(double z) => $"z = {Numbers.Round(z, 4)}";
        int[][] samples = Bands.Samples(runs);
        Shell[] MeanAt(double z) =>
            Bands.Of([.. samples.Select(sample => Array.ConvertAll(sample, run => Array.FindAll(tables[run], own => own.Redshift == z)))]);
        (string, Shell[])[] spectra = request.Band == true ? [.. redshifts.Select(z => ($"{Bands.Name(samples)}, {At(z)}", MeanAt(z)))] :
        [
            .. from run in tables.Zip(names)
               from z in redshifts
               let name = run.Second == "" ? At(z) : redshifts.Length > 1 ? $"{run.Second}: {At(z)}" : run.Second
               select (name, run.First.Where(shell => shell.Redshift == z).ToArray()),
        ];
        string usual = runs is [StoredRun only] ? $"Power spectrum: {Captions.Of(only.Job)}"
            : redshifts is [double one] ? $"Power spectra at {At(one)}"
            : "Power spectra";
        return PowerFigure.Draw(request.Title is null ? usual : Lettering.Verbatim(request.Title, 200), spectra);
    }
}
