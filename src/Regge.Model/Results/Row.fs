namespace Regge

open System
open System.Collections.Generic

/// One moment of a history, or of a ray.
[<Sealed>]
type Row internal (columns: Column[], values: float[]) =
    /// The values, in the order of the history's columns.
    member _.Values: IReadOnlyList<float> = values

    /// The value in a named column. An unknown name throws KeyNotFoundException.
    member _.Item
        with get (column: string): float =
            match columns |> Array.tryFindIndex (fun known -> known.Name = column) with
            | None ->
                raise (KeyNotFoundException $"""no column '{column}' among {String.Join<Column>(", ", columns)}""")
            | Some index -> values[index]
