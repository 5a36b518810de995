namespace Regge

open System
open System.Collections.Generic

/// Something that a reader of a history should know.
[<Sealed>]
type Warning(code: string, message: string) =
    /// A fixed name for programs, such as "outside-convergence".
    member _.Code: string = code

    member _.Message: string = message
    override _.ToString() : string = message

/// What each model hands to the front door.
[<NoComparison; NoEquality>]
type internal Solution =
    {
        Kind: HistoryKind
        Layout: Layout
        Rows: float[][]
        StartReason: Ending
        EndReason: Ending
        TimeSymmetry: float[] option
        Age: float option
        MaxResidual: float
        Diagnostics: (string * float) list
        Warnings: Warning list
        /// See History.SkippedRows.
        SkippedRows: int
        /// See History.NaturalSize.
        NaturalSizes: (Column * float) list
        /// For a regular lattice.
        Expansion: Lazy<Expansion> option
        Sky: Sky option
        BoxSkies: BoxSky[]
        Cosmos: Cosmos option
        Tables: Table list
    }

/// A solved universe. Rows run forward in time, and t = 0 is time symmetry or, without one, the first row.
[<Sealed>]
type History internal (solution: Solution) =
    let row values = Row(solution.Layout.ColumnArray, values)
    let rows = Array.map row solution.Rows

    /// Whether a test holds of the ending, if any, at which a row lies.
    let endsAt (index: int) (test: Ending -> bool) =
        (index = 0 && test solution.StartReason) || (index = rows.Length - 1 && test solution.EndReason)

    member _.Kind: HistoryKind = solution.Kind

    /// The names of the columns.
    member _.Columns: IReadOnlyList<string> = solution.Layout.Names

    /// What the columns and the slices' fields are.
    member _.Layout: Layout = solution.Layout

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

    /// What the scenario's observer sees; null without one. Its diagnostics are among the history's.
    member _.Sky: Sky | null = Option.toObj solution.Sky

    /// What the observer in an evolved box sees, or the first of several; null without one.
    member _.BoxSky: BoxSky | null = Option.toObj (Array.tryHead solution.BoxSkies)

    /// What each of them sees.
    member _.BoxSkies: IReadOnlyList<BoxSky> = solution.BoxSkies

    /// The spectra of a cosmological box, and its departure from the smooth universe; null for any other history.
    member _.Cosmos: Cosmos | null = Option.toObj solution.Cosmos

    /// What has been measured beside the rows, in the order of Layout.Tables.
    member _.Tables: IReadOnlyList<Table> = solution.Tables

    member internal _.Expansion: Expansion option = solution.Expansion |> Option.map _.Value

    /// One column, from the first row to the last.
    member _.Column(name: string) : float[] = rows |> Array.map (fun row -> row[name])

    /// A history that ends early has fewer rows than an IFieldObserver was told. Its rows are then the observer's from
    /// this one on.
    member _.SkippedRows: int = solution.SkippedRows

    /// A column that can be all but zero, such as an error, is to be compared against at least this size. Otherwise 0.
    member _.NaturalSize(column: Column) : float =
        solution.NaturalSizes |> List.tryFind (fst >> (=) column) |> Option.fold (fun _ -> snd) 0.0

    /// False where a column diverges at the history's end, so that its value is only as large as rounding lets it be.
    member _.IsResolved(row: int, column: Column) : bool =
        not (endsAt row (fun ending -> column.UnresolvedAt = Some ending))

    /// Whether nothing is NaN, and nothing is infinite except at an ending that explains it.
    member internal _.IsSound: bool =
        let columns = solution.Layout.ColumnArray
        let mutable sound = Double.IsFinite solution.MaxResidual && solution.Tables |> List.forall _.IsFinite

        for index in 0 .. rows.Length - 1 do
            for k in 0 .. columns.Length - 1 do
                let value = solution.Rows[index].[k]

                if not (Double.IsFinite value) then
                    let explained = endsAt index (fun ending -> columns[k].InfiniteAt = Some ending)
                    sound <- sound && explained && Double.IsInfinity value

        sound
