using Regge.Host.Ensembles;
using Regge.Host.Figures;
using Regge.Host.Runs;
using Regge.Host.Scenarios;
using Regge.Host.Sweeps;

namespace Regge.Host.Plotting;

/// <param name="X">Null for the usual column.</param>
/// <param name="Y">Empty for the usual columns.</param>
/// <param name="Z">The redshifts of spectra, as they were written.</param>
internal sealed record PlotRequest(string? X, string[] Y, string[] Z, bool LogX, bool LogY, string? Title)
{
    /// <summary>Whether the runs' mean is drawn in their place. If null, it is for more runs than there are styles, where they have a mean.</summary>
    public bool? Band { get; init; }
}

/// <summary>One figure from the folders of stored runs, or of stored sweeps.</summary>
internal static class StoredPlots
{
    public static string Draw(string[] folders, PlotRequest request, Action<string> warn)
    {
        // A run's table of rays or of spectra stands for its folder.
        static string? TableAt(string path) =>
            Path.GetFileName(path) is RayTable.FileName or CosmosSummary.PowerFile && !Directory.Exists(path) ? Path.GetFileName(path) : null;
        bool wantsRays = folders.Any(path => TableAt(path) == RayTable.FileName);
        bool wantsSpectra = folders.Any(path => TableAt(path) == CosmosSummary.PowerFile) || request.Z.Length > 0
            || request.Y.Any(name => Spelling.Same(name, StoredSpectra.Column));
        folders = [.. folders.Select(path => TableAt(path) is null ? path : Path.GetDirectoryName(path) is { Length: > 0 } folder ? folder : ".")];
        if (Array.Find(folders, folder => !Directory.Exists(folder)) is string missing)
        {
            throw new InputException(new Origin(missing), null, "there is no such folder");
        }

        string[] Asked(IEnumerable<string> runs) => [.. runs.Select(run => wantsSpectra ? Path.Combine(run, CosmosSummary.PowerFile) : run)];
        if (folders.Any(Ensemble.IsAt))
        {
            string[] members = Asked(folders.SelectMany(own => Ensemble.IsAt(own) ? Ensemble.RunsAt(own) : [own]));
            return Draw(members, request with { Band = request.Band ?? true }, warn);
        }

        if (request.Band is null && folders.Length > PowerFigure.MostSpectra && !wantsRays && !folders.Any(StoredSweep.IsAt))
        {
            try
            {
                string mean = Draw(Asked(folders), request with { Band = true }, warn);
                warn($"These {folders.Length} runs are drawn as their mean. To see each, add --band false.");
                return mean;
            }
            catch (InputException e) when (e.Origin.Source == "--band")
            {
                warn($"Styles repeat, as these runs have no mean: {e.Problem}.");
            }
        }

        if (wantsSpectra)
        {
            StoredRun[] runs = Array.Find(folders, StoredSweep.IsAt) is string sweep
                ? throw new InputException(new Origin(sweep), null, "a sweep's table has no spectra. Sweep with --keep-runs, and plot the folders in its runs/")
                : Array.ConvertAll(folders, folder => new StoredRun(folder));
            return StoredSpectra.Draw(runs, Names(folders, [.. runs.Select(run => run.Job)]), request);
        }

        return folders.Count(StoredSweep.IsAt) switch
        {
            0 => Svg.Draw(Scaled(OfRuns(folders, request, wantsRays, warn), request, warn)),
            int sweeps when sweeps == folders.Length => OfSweeps(folders, request, warn),
            _ => throw new InputException(new Origin("plot"), null, "give either runs or sweeps, as their columns differ"),
        };
    }

    private static Figure OfRuns(string[] folders, PlotRequest request, bool wantsRays, Action<string> warn)
    {
        StoredRun[] runs = Array.ConvertAll(folders, folder => new StoredRun(folder));
        Column[] known = [.. runs.SelectMany(run => run.Job.Layout.Columns).DistinctBy(column => column.Name)];

        // A column that only the rays have asks for their table too.
        static bool Has(IEnumerable<Column> columns, string? name) => columns.Any(column => Spelling.Same(name, column.Name));
        Column[] shared = [.. RayTable.ColumnsOf(runs[0]).Where(column => runs.All(run => Has(RayTable.ColumnsOf(run), column.Name)))];
        bool ofRays = wantsRays || request.Y.Append(request.X).Any(name => Has(shared, name) && !Has(known, name) && runs[0].Has(RayTable.FileName));
        known = ofRays ? shared : known;
        string[] distances = [.. SkyWords.Fits.Select(fit => fit.Distance).Where(name => Has(shared, name))], usual = ofRays ? distances : [Column.Volume.Name];
        Column x = Find(request.X ?? (ofRays ? "z" : Column.Time.Name), known, column => column.Name, "--x");
        Column[] ys = [.. (request.Y.Length > 0 ? request.Y : usual).Select(name => Find(name, known, column => column.Name, "--y"))];
        string[] names = Names(folders, [.. runs.Select(run => run.Job)]);
        List<Curve> curves = [];
        foreach ((int r, StoredRun run) in runs.Index())
        {
            string NameOf(Column y) => names[r] == "" ? y.Label : ys.Length > 1 ? $"{names[r]}: {y.Label}" : names[r];
            if (ofRays)
            {
                Func<string, double[]> rays = RayTable.Sample(run, Panels.MostPoints, warn);
                curves.AddRange(ys.Select((y, i) => Curve.Nth((r * ys.Length) + i, NameOf(y), rays(x.Name), rays(y.Name)) with { Stroke = Stroke.Dots }));
                continue;
            }

            if (!run.Columns.Contains(x.Name) || !ys.Any(y => run.Columns.Contains(y.Name)))
            {
                throw new InputException(new Origin(run.Folder), null, $"this run lacks the columns to draw. It has {string.Join(", ", run.Columns)}");
            }

            // With several runs, colour tells the run and dashes the column.
            double[] Smooth(Column column) => Smoothing.Of(column.Name, run.Column);
            curves.AddRange(
                from y in ys.Index()
                where run.Columns.Contains(y.Item.Name)
                let curve = Curve.Nth(runs.Length > 1 ? r : y.Index, NameOf(y.Item), Smooth(x), Smooth(y.Item)).Marked(run.Rows.Count)
                select ys.Length > 1 ? curve with { Stroke = (Stroke)(y.Index % 6) } : curve);
        }

        if (request.Band == true)
        {
            int[][] samples = !ofRays && curves.Count == runs.Length * ys.Length
                ? Bands.Samples(runs)
                : throw new InputException(new Origin("--band"), null, "a mean needs columns of the trajectory that every run has");
            Curve[][] Of(int y) => [.. samples.Select(sample => Array.ConvertAll(sample, run => curves[(run * ys.Length) + y]))];
            curves = [.. ys.Select((y, i) => Bands.Of(Of(i), $"{y.Label}: {Bands.Name(samples)} ± standard error", 1 + (i % 7)))];
        }

        Units? units = runs.Select(run => run.Job.Units?.Megaparsecs).Distinct().Count() == 1 ? runs[0].Job.Units : null;
        string label = string.Join(", ", ys.Select(y => y.Label)), subject = $"{label} against {x.Label}";
        return new Figure(
            runs is [StoredRun only] ? Captions.Of(only.Job) : subject,
            UnitNames.AxisOf(x.Label, units, x.Dimension),
            UnitNames.AxisOf(label.Length <= 45 ? label : "value", units, ys.Select(y => y.Dimension)),
            curves)
        {
            Notes = distances.Length > 1 && ys.Any(y => distances.Contains(y.Name)) ? SkyWords.Caveat : [],
        };
    }

    private static string OfSweeps(string[] folders, PlotRequest request, Action<string> warn)
    {
        StoredSweep[] sweeps = Array.ConvertAll(folders, folder => new StoredSweep(folder));
        string[] names = Names(folders, [.. sweeps.Select(sweep => sweep.First)]);
        List<Curve> curves = [];
        Figure? frame = null;
        string? key = request.X is null ? null : new KeyPath(request.X, new Origin("--x")).Name;
        foreach ((int s, StoredSweep sweep) in sweeps.Index())
        {
            SweepRows rows = sweep.Rows(key, mayMap: sweeps.Length == 1 && request is { X: null, Y.Length: <= 1 });
            var figure = new SweepFigure(rows, sweep.First, [sweep.First.Layout]);
            Quantity Named(string name, string option) =>
                Find(name, figure.Quantities, quantity => quantity.Name, option) is var found && figure.HasValues(found)
                ? found
                : throw new InputException(new Origin(folders[s]), option, $"no point has a number in the column {found.Name}");
            IReadOnlyList<Quantity> shown = request.Y.Length > 0 ? [.. request.Y.Select(name => Named(name, "--y"))] : figure.Usual;
            if (shown.Count == 0)
            {
                throw new InputException(new Origin(folders[s]), null, "no point has a solution");
            }

            if (rows.Up is not null)
            {
                Map map = figure.MapOf(shown[0]);
                return Svg.Draw(map with
                {
                    Title = request.Title is null ? map.Title : Lettering.Verbatim(request.Title, 200),
                    X = request.LogX ? Logarithmic(map.X, map.Xs.All(x => x > 0), "--log-x") : map.X,
                    Y = request.LogY ? Logarithmic(map.Y, map.Ys.All(y => y > 0), "--log-y") : map.Y,
                });
            }

            key ??= rows.Across.Axis.Key.Name;
            Quantity? x = key == rows.Across.Axis.Key.Name ? null : Named(key, "--x");
            curves.AddRange(figure.Curves(x, shown, names[s]));
            frame ??= figure.Frame(x, shown);
        }

        bool shareUnits = sweeps.Select(sweep => sweep.First.Settings[Keys.MassUnit]).Distinct().Count() == 1;
        frame = shareUnits ? frame! : frame! with { X = frame.X with { Others = [] }, Y = frame.Y with { Others = [] } };
        return Svg.Draw(Scaled(frame with { Curves = SweepFigure.Styled(curves) }, request, warn));
    }

    /// <summary>The keys in which each differs from the others, and its folder if that is not enough.</summary>
    private static string[] Names(string[] folders, Job[] jobs)
    {
        string[] keys = Captions.Differences(jobs);
        bool IsEnough(string own) => jobs.Length == 1 || (own != "" && keys.Count(other => other == own) == 1);
        return [.. keys.Select((own, i) => IsEnough(own) ? own : $"{Lettering.Verbatim(folders[i])}{(own == "" ? "" : ": ")}{own}")];
    }

    private static T Find<T>(string name, IReadOnlyList<T> known, Func<T, string> nameOf, string option) =>
        known.FirstOrDefault(each => Spelling.Same(name, nameOf(each))) ?? throw new InputException(
            new Origin(option), null, $"there is no column {Text.Quote(name)}. {Spelling.Advice(name, [.. known.Select(nameOf).Distinct()])}");

    private static Axis Logarithmic(Axis axis, bool isPossible, string option) => isPossible && axis.Categories is null
        ? axis with { Logarithmic = true }
        : throw new InputException(new Origin(option), null, "a logarithmic axis needs positive numbers");

    /// <summary>With the title and the logarithmic axes that are asked for. What such an axis cannot show is left out.</summary>
    private static Figure Scaled(Figure figure, PlotRequest request, Action<string> warn)
    {
        static bool IsHidden(double value, bool logarithmic) => logarithmic && value <= 0;

        // A point that only joins two rows goes if either of them does.
        static double[] Shown(IReadOnlyList<double> values, int every, bool logarithmic) =>
        [
            .. values.Select((value, i) =>
                IsHidden(Math.Min(values[i / every * every], values[(i + every - 1) / every * every]), logarithmic) ? double.NaN : value),
        ];
        Figure scaled = figure with
        {
            Title = request.Title is null ? figure.Title : Lettering.Verbatim(request.Title, 200),
            X = request.LogX ? Logarithmic(figure.X, figure.Curves.Any(curve => curve.X.Any(x => x > 0)), "--log-x") : figure.X,
            Y = request.LogY ? Logarithmic(figure.Y, figure.Curves.Any(curve => curve.Y.Any(y => y > 0)), "--log-y") : figure.Y,
            Curves =
            [
                .. from curve in figure.Curves
                   let every = Math.Max(1, curve.RowEvery)
                   select curve with { X = Shown(curve.X, every, request.LogX), Y = Shown(curve.Y, every, request.LogY) },
            ],
        };
        if (figure.Curves.Any(curve => curve.X.Any(x => IsHidden(x, request.LogX)) || curve.Y.Any(y => IsHidden(y, request.LogY))))
        {
            warn("Values that are not positive are left out of a logarithmic axis.");
        }

        return scaled;
    }
}
