namespace Regge

open System
open System.Collections.Generic

/// How a universe evolves.
[<RequireQualifiedAccess>]
type HistoryKind =
    /// It is largest at time symmetry.
    | Recollapsing
    /// It is smallest at time symmetry.
    | Bouncing
    /// It grows from its first row to its last.
    | Expanding

    override this.ToString() : string =
        match this with
        | Recollapsing -> "recollapsing"
        | Bouncing -> "bouncing"
        | Expanding -> "expanding"

/// Why a history starts or ends where it does.
[<RequireQualifiedAccess>]
type Ending =
    /// A vertex moves at the speed of light.
    | NullStruts
    /// The dihedral angle, or on an empty open lattice the edge length, is zero.
    | BigBang
    /// The acceleration diverges and the solution cannot be continued in time.
    | Fold
    /// The longest edge has reached the scenario's cap.
    | MaxLength
    /// The Hubble rate has reached the scenario's cap.
    | MaxHubble
    /// A cell's volume has reached zero.
    | DegenerateCell
    /// The lattice is at rest.
    | TimeSymmetry

    override this.ToString() : string =
        match this with
        | NullStruts -> "null-struts"
        | BigBang -> "big-bang"
        | Fold -> "fold"
        | MaxLength -> "max-length"
        | MaxHubble -> "max-hubble"
        | DegenerateCell -> "degenerate-cell"
        | TimeSymmetry -> "time-symmetry"

/// Why a scenario has no history.
[<RequireQualifiedAccess>]
type SolveError =
    /// The scenario is not valid. The key is dotted, as in "masses.0.distance".
    | BadInput of key: string * problem: string
    /// The scenario is valid, and the equations have no solution of the kind asked for.
    | NoSolution of reason: string
    /// An iteration did not converge; a solution may exist.
    | NotConverged of reason: string

    override this.ToString() : string =
        match this with
        | BadInput(key, problem) -> key + ": " + problem
        | NoSolution reason -> "no solution: " + reason
        | NotConverged reason -> "the solver failed: " + reason

/// Something that a reader of a history should know.
[<Sealed>]
type Warning internal (code: string, message: string) =
    /// A fixed name for programs, such as "outside-convergence".
    member _.Code: string = code

    member _.Message: string = message
    override _.ToString() : string = message

/// One moment of a history.
[<Sealed>]
type Row internal (columns: string[], values: float[]) =
    /// The values, in the order of the history's columns.
    member _.Values: IReadOnlyList<float> = values

    /// The value in a named column. An unknown name throws KeyNotFoundException.
    member _.Item
        with get (column: string): float =
            match Array.IndexOf(columns, column) with
            | -1 -> raise (KeyNotFoundException $"""no column '{column}' among {String.Join(", ", columns)}""")
            | index -> values[index]

/// What each model hands to the front door.
[<NoComparison; NoEquality>]
type internal Solution =
    {
        Kind: HistoryKind
        Columns: string[]
        Rows: float[][]
        StartReason: Ending
        EndReason: Ending
        TimeSymmetry: float[] option
        Age: float option
        MaxResidual: float
        Diagnostics: (string * float) list
        Warnings: Warning list
    }

/// A solved universe. Rows run forward in time, and t = 0 is time symmetry or, without one, the first row.
[<Sealed>]
type History internal (solution: Solution) =
    let row values = Row(solution.Columns, values)
    let rows = Array.map row solution.Rows

    member _.Kind: HistoryKind = solution.Kind
    member _.Columns: IReadOnlyList<string> = solution.Columns
    member _.Rows: IReadOnlyList<Row> = rows
    member _.Start: Row = rows[0]
    member _.End: Row = rows[rows.Length - 1]
    member _.StartReason: Ending = solution.StartReason
    member _.EndReason: Ending = solution.EndReason

    /// The row at t = 0, or null if the history has no moment of time symmetry.
    member _.TimeSymmetry: Row | null =
        match solution.TimeSymmetry with
        | Some values -> row values
        | None -> null

    /// The time from θ = 0 to time symmetry, where the model reaches both.
    member _.Age: Nullable<float> = Option.toNullable solution.Age

    /// The largest residual of the solved equations over the rows, relative to the sizes of their terms.
    member _.MaxResidual: float = solution.MaxResidual

    /// Further named figures of a model, such as "initial_value_residual".
    member _.Diagnostics: IReadOnlyDictionary<string, float> = Map solution.Diagnostics

    member _.Warnings: IReadOnlyList<Warning> = solution.Warnings

    /// One column, from the first row to the last.
    member _.Column(name: string) : float[] = rows |> Array.map (fun row -> row[name])

/// Rows of a history that is symmetric in time.
module internal Rows =

    /// The row at −t: time and every rate change sign. A zero stays +0.
    let mirror (columns: string[]) (row: float[]) : float[] =
        let isOdd (name: string) =
            name = "t" || name = "hubble" || name.EndsWith("_dot", StringComparison.Ordinal)

        Array.map2 (fun name value -> if isOdd name then 0.0 - value else value) columns row

    /// The times t ≥ 0 among `count` evenly spaced from −duration to duration, ascending; the last is exact.
    let laterTimes (count: int) (duration: float) : float[] =
        let first = count / 2
        Array.init (count - first) (fun i -> duration * (float (2 * (first + i) - count + 1) / float (count - 1)))

    /// All `count` rows, from those at `laterTimes`.
    let bothSides (columns: string[]) (count: int) (later: float[][]) : float[][] =
        let earlier = count / 2

        Array.init count (fun i ->
            if i >= earlier then later[i - earlier] else mirror columns later[count - 1 - i - earlier])

    /// `count` evenly spaced times from 0 to duration; the last is exact.
    let times (count: int) (duration: float) : float[] =
        Array.init count (fun i -> duration * (float i / float (count - 1)))

    /// |Σ terms| / Σ |terms|.
    let residual (terms: float[]) : float =
        let size = Array.sumBy abs terms
        if size = 0.0 then 0.0 else abs (Array.sum terms) / size
