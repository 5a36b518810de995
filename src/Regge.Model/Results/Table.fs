namespace Regge

open System.Collections.Generic

/// Numbers that a history has beside its rows, such as a spectrum. A run's folder keeps a table as NAME.csv.
[<Sealed>]
type Table internal (name: string, columns: Column[], naturalSize: float, rows: float[][]) =
    /// Such as "power".
    member _.Name: string = name

    member _.Columns: IReadOnlyList<Column> = columns
    member val Rows: IReadOnlyList<Row> = [| for values in rows -> Row(columns, values) |]

    /// A value that can be all but zero is to be compared against at least this size. Otherwise 0.
    member _.NaturalSize: float = naturalSize

    member internal _.IsFinite: bool = rows |> Array.forall (Array.forall System.Double.IsFinite)
