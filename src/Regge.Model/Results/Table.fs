namespace Regge

open System.Collections.Generic

/// Numbers that a history has beside its rows, such as a spectrum. A run's folder keeps a table as NAME.csv.
[<Sealed>]
type Table internal (name: string, columns: Column[], naturalSize: float, rows: float[][], ?binnedBy: string list) =
    static let coordinates = [ "t"; "z"; "k"; "modes"; "radius"; "depth"; "observer"; "px"; "py"; "pz" ]

    /// Such as "power".
    member _.Name: string = name

    member _.Columns: IReadOnlyList<Column> = columns
    member val Rows: IReadOnlyList<Row> = [| for values in rows -> Row(columns, values) |]

    /// A value that can be all but zero is to be compared against at least this size. Otherwise 0.
    member _.NaturalSize: float = naturalSize

    /// The columns that are not measured, but say where a row stands. The seed does not change them.
    member _.Coordinates: IReadOnlyList<string> =
        columns
        |> Array.map _.Name
        |> Array.filter (fun own -> List.contains own (coordinates @ defaultArg binnedBy []))
        :> _

    /// Whether the rows are bins of a count, so that one which is left out stands for zeros.
    member _.IsHistogram: bool = binnedBy.IsSome

    member internal _.IsFinite: bool = rows |> Array.forall (Array.forall System.Double.IsFinite)
