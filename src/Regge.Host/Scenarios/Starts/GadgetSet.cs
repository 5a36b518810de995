namespace Regge.Host.Scenarios.Starts;

/// <summary>A whole set of Gadget initial conditions, in its own units. Making it checks that every file holds what its header claims.</summary>
internal sealed class GadgetSet : StartFile
{
    public const string Key = "cosmology.initial_conditions";

    private const string OneResolution = "Regge needs one resolution throughout the box";

    private const int RowsAtOnce = 1 << 14;

    private readonly InputFiles files;

    /// <summary>The particles of each type in each file, in the order in which they are read.</summary>
    private readonly List<(FileName File, int Type, long First, long Count)> runs = [];

    public GadgetSet(InputFiles files, FileName named)
        : base(GadgetPieces.Find(files, named))
    {
        this.files = files;
        using (GadgetPiece first = GadgetPiece.Open(files, Pieces[0]))
        {
            (Header, Format) = (first.Header, first.Format);
        }

        Array.ForEach(Pieces, Add);
        Count = Counted(runs.Sum(run => (double)run.Count));
        foreach (int type in (int[])[0, 1])
        {
            // The binary formats keep only 32 bits of a total, and some programs leave it at 0 in a single file.
            (long held, long claimed) = (CountOf(type), (long)Header.Totals.ElementAtOrDefault(type));
            if (held != claimed && Header.Totals.Sum() > 0)
            {
                throw Fault($"the header claims {claimed:N0} particles of type {type} in all, but the set's files hold {held:N0}");
            }
        }

        TotalMass = Count > 0 ? Weigh() : throw Fault("there are no particles in it");
        double squares = Read(0, Math.Min(Count, RowsAtOnce), 1, 1).Average(one => (one.Vx * one.Vx) + (one.Vy * one.Vy) + (one.Vz * one.Vz));
        TypicalVelocity = Math.Sqrt(squares);
        if (CountOf(0) > 0)
        {
            Warnings.Add(new Warning(
                "gas-as-dust", $"The {CountOf(0):N0} gas particles of {Name} are taken as dust. They will feel no pressure, and will not cool."));
        }
    }

    /// <summary>That of the first file.</summary>
    public GadgetHeader Header { get; }

    public string Format { get; }

    /// <summary>Null if the files give no masses, so that all are taken to be equal.</summary>
    public double? TotalMass { get; }

    /// <summary>The root mean square of the first few thousand.</summary>
    public double TypicalVelocity { get; }

    /// <summary>Some particles, with their positions and velocities over some units. Without numbers of their own they count from 1.</summary>
    public IEnumerable<GivenParticle> Read(int first, int count, double side, double lightSpeed)
    {
        foreach ((FileName file, int type, long start, long length) in runs.Where(run => run.First < (long)first + count && run.First + run.Count > first))
        {
            using GadgetPiece piece = GadgetPiece.Open(files, file);
            (StoredArray positions, StoredArray velocities, StoredArray? ids, StoredArray? masses) = piece.Blocks(type);
            double common = piece.Header.Mass(type) != 0 ? piece.Header.Mass(type) : 1;
            for (long row = Math.Max(0, first - start), limit = Math.Min(length, first + (long)count - start); row < limit; row += RowsAtOnce)
            {
                int rows = (int)Math.Min(RowsAtOnce, limit - row);
                (byte[] x, byte[] v, byte[]? id, byte[]? mass) =
                    (positions.Rows(row, rows), velocities.Rows(row, rows), ids?.Rows(row, rows), masses?.Rows(row, rows));
                double Place(int at) => positions.Type.Number(x, at) / side;
                double Speed(int at) => velocities.Type.Number(v, at) / lightSpeed;
                for (int i = 0; i < rows; i++)
                {
                    yield return new GivenParticle(
                        ids is null ? (ulong)(start + row + i + 1) : ids.Type.Kind == 'f' ? (ulong)ids.Type.Number(id, i) : ids.Type.Bits(id, i),
                        Place(3 * i), Place((3 * i) + 1), Place((3 * i) + 2), Speed(3 * i), Speed((3 * i) + 1), Speed((3 * i) + 2),
                        masses?.Type.Number(mass, i) ?? common);
                }
            }
        }
    }

    private long CountOf(int type) => runs.Where(run => run.Type == type).Sum(run => run.Count);

    private void Add(FileName file)
    {
        using GadgetPiece piece = GadgetPiece.Open(files, file);
        GadgetHeader own = piece.Header;
        if (own.Counts.Skip(2).Concat(own.Totals.Skip(2)).Any(count => count > 0))
        {
            throw Fault($"it has particles of a type above 1, as a zoom or a snapshot with stars has. {OneResolution}");
        }

        if (!(own.Files, own.BoxSize, own.Time, own.Redshift).Equals((Header.Files, Header.BoxSize, Header.Time, Header.Redshift)))
        {
            throw new InputException(
                new Origin(file.Path), null, $"its side, its time or its count of files differs from that of {Name}, so it is of another set");
        }

        foreach (int type in ((int[])[0, 1]).Where(type => own.Count(type) > 0))
        {
            piece.Blocks(type);
            runs.Add((file, type, runs is [.., var last] ? last.First + last.Count : 0, own.Count(type)));
        }
    }

    private double? Weigh()
    {
        (double total, double least, double most) = (0, double.PositiveInfinity, 0);
        void Note(FileName file, int type, double mass, long count)
        {
            total += mass > 0 && double.IsFinite(mass) ? mass * count : throw new InputException(
                new Origin(file.Path), null, $"a particle of type {type} has a mass of {mass}, which must be positive and finite");
            (least, most) = type == 1 ? (Math.Min(least, mass), Math.Max(most, mass)) : (least, most);
        }

        foreach ((FileName file, int type, _, long count) in runs)
        {
            using GadgetPiece piece = GadgetPiece.Open(files, file);
            if (piece.Blocks(type).Masses is StoredArray masses)
            {
                for (long row = 0; row < count; row += RowsAtOnce)
                {
                    int rows = (int)Math.Min(RowsAtOnce, count - row);
                    byte[] bytes = masses.Rows(row, rows);
                    for (int i = 0; i < rows; i++)
                    {
                        Note(file, type, masses.Type.Number(bytes, i), 1);
                    }
                }
            }
            else if (piece.Header.Mass(type) != 0)
            {
                Note(file, type, piece.Header.Mass(type), count);
            }
            else
            {
                return total == 0 && CountOf(type) == Count ? null : throw Fault($"the particles of type {type} have no mass, in MassTable or in Masses");
            }
        }

        // A level of a zoom has eight times the mass of the last.
        return most < 4 * least || Header.IsOnEvenSlice
            ? total
            : throw Fault($"its dark matter has masses that differ {Numbers.Round(most / least, 3)}-fold, as in a zoom. {OneResolution}");
    }
}
