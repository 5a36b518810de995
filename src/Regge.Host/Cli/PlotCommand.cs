using System.CommandLine;
using Regge.Host.Figures;
using Regge.Host.Plotting;
using Regge.Host.Scenarios;

namespace Regge.Host.Cli;

internal static class PlotCommand
{
    public static Command Create()
    {
        Command command = CommandLine.Describe(
            "plot", "Lays stored runs over one another, or their spectra, or draws any columns of a sweep or of rays.",
            "regge plot run-a run-b --out both.svg",
            "regge plot run-a run-b --x volume --y volume_dot --no-title --out figure.svg", "regge plot my-sweep --y age --y duration --log-y --out ages.svg",
            "regge plot my-sky/rays.csv --x z --y shear --out shear.svg", "regge plot box-16 box-32 --y power --z 0 --out spectra.svg");
        var folders = new Argument<string[]>("DIR")
        {
            Arity = ArgumentArity.OneOrMore,
            Description = "Run folders, their rays.csv or power.csv, sweeps or ensembles.",
        };
        var x = new Option<string?>("--x") { HelpName = "COLUMN", Description = "What runs across. By default t, a ray's z, or a sweep's key." };
        var y = new Option<string[]>("--y")
        {
            HelpName = "COLUMN",
            Description = "What runs up. By default volume, a ray's distances, or what the sweep's own figure shows. May be repeated. 'power' draws spectra.",
        };
        var z = new Option<string[]>("--z")
        {
            HelpName = "Z",
            Description = "The redshift of the spectra. By default the last that the runs share. May be repeated.",
        };
        var logX = new Option<bool>("--log-x") { Description = "A logarithmic axis across." };
        var logY = new Option<bool>("--log-y") { Description = "A logarithmic axis up." };
        var title = new Option<string?>("--title") { HelpName = "TEXT", Description = "A title of your own." };
        var noTitle = new Option<bool>("--no-title") { Description = "Leaves the title and any notes out, for a figure that will have a caption." };
        var band = new Option<bool?>("--band")
        {
            Arity = ArgumentArity.ZeroOrOne,
            Description = "Draws the runs' mean and its standard error. That is usual for an ensemble or more than eight runs; --band false draws each.",
        };
        var output = new Option<string>("--out") { HelpName = "FILE.svg", Description = "The figure to write.", Required = true };
        command.Arguments.Add(folders);
        Array.ForEach<Option>([x, y, z, logX, logY, title, noTitle, band, output], command.Options.Add);
        return CommandService.Host(command, call =>
        {
            ParseResult given = call.Parsed;
            string path = given.GetRequiredValue(output);
            if (!path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase))
            {
                throw new InputException(
                    new Origin("--out"), null, "the name must end in .svg. For a PDF, convert that with: rsvg-convert -f pdf -o FILE.pdf FILE.svg");
            }

            var request = new PlotRequest(
                given.GetValue(x), given.GetValue(y) ?? [], given.GetValue(z) ?? [], given.GetValue(logX), given.GetValue(logY), given.GetValue(title))
            {
                Band = given.GetValue(band),
            };
            string svg = StoredPlots.Draw(given.GetRequiredValue(folders), request, warning => call.Log.Warning("{Warning:l}", warning));
            Replace(Path.GetFullPath(path), given.GetValue(noTitle) ? Svg.WithoutTitle(svg) : svg);
            Console.WriteLine($"The figure is in {Text.Printable(path)}.");
            return ExitCode.Done;
        });
    }

    /// <summary>An earlier figure stays until the new one is whole.</summary>
    private static void Replace(string path, string svg)
    {
        string partial = Path.Combine(Directory.CreateDirectory(Path.GetDirectoryName(path)!).FullName, $".{Path.GetFileName(path)}.partial");
        try
        {
            File.WriteAllText(partial, svg);
            Runs.Disk.Sync(partial);
            File.Move(partial, path, overwrite: true);
        }
        finally
        {
            File.Delete(partial);
        }
    }
}
