/// The twelve arrays of a given metric.
module internal Regge.Universes.Evolved.MetricParts

open System
open Regge
open Regge.Numerics
open Regge.Universes.Requirements

let key: string = "start.metric"

/// The two indices of each of a symmetric tensor's six parts.
let pairs: (int * int)[] = [| 0, 0; 0, 1; 0, 2; 1, 1; 1, 2; 2, 2 |]

/// The part that has two indices, in either order.
let inline partOf (i: int) (j: int) : int = if i = 0 || j = 0 then i + j else i + j + 1

/// `tensor` is g or k.
let nameOf (tensor: char) (i: int, j: int) : string = String [| tensor; "xyz"[i]; "xyz"[j] |]

/// Its value in flat space at rest.
let flat (tensor: char) (i: int, j: int) : float = if tensor = 'g' && i = j then 1.0 else 0.0

let matrixOf (part: int -> float) : Symmetric =
    let inline row (i: int) = { X = part (partOf i 0); Y = part (partOf i 1); Z = part (partOf i 2) }
    { RowX = row 0; RowY = row 1; RowZ = row 2 }

/// Sylvester's criterion.
let isPositive (g: Symmetric) : bool =
    g.RowX.X > 0.0 && g.RowX.X * g.RowY.Y > g.RowX.Y * g.RowX.Y && g.Determinant > 0.0

let private inPlane (shape: int[]) (i: int) (planes: float[][]) : Check =
    let names =
        [|
            for tensor in "gk" do
                for pair in pairs -> nameOf tensor pair
        |]

    seq { 0 .. shape[1] * shape[2] - 1 }
    |> Seq.tryPick (fun p ->
        let at () = $"[{i}, {p / shape[2]}, {p % shape[2]}]"

        let wrong =
            planes
            |> Array.tryFindIndex (fun plane -> System.Double.IsNaN plane[p] || abs plane[p] > Limits.Magnitude)

        None
        |> require key wrong.IsNone (fun () ->
            $"{names[wrong.Value]}{at ()} is {planes[wrong.Value].[p]}, and must be a finite number of at most 1e30 in size")
        |> require key (isPositive (matrixOf (fun part -> planes[part].[p]))) (fun () ->
            let values = String.Join(", ", Array.init 6 (fun part -> $"{names[part]} = {planes[part].[p]:G6}"))
            $"the metric is not positive definite at {at ()}, where {values}. Give all of it, and not its departure from flat space"))

/// Refuses a value that is not finite, and a metric that is not positive definite at some point of its grid.
let check (metric: IMetric) : Check =
    let shape = Seq.toArray metric.Shape

    None
    |> require key (shape.Length = 3 && shape |> Array.forall (fun n -> n >= 1 && n <= Limits.MetricPoints)) (fun () ->
        $"""the arrays need three axes of 1 to {Limits.MetricPoints} points, and have the shape ({String.Join(", ", shape)})""")
    |> Option.orElseWith (fun () ->
        let parts =
            [|
                for tensor in "gk" do
                    for pair in pairs -> metric.Read(nameOf tensor pair), flat tensor pair
            |]

        let planes = parts |> Array.map (snd >> Array.create (shape[1] * shape[2]))
        let readers = parts |> Array.map (fst >> Option.ofObj >> Option.map _.GetEnumerator())

        let next (plane: float[]) (reader: Collections.Generic.IEnumerator<ReadOnlyMemory<float>> option) =
            for own in Option.toList reader do
                if own.MoveNext() && own.Current.Length = plane.Length then
                    own.Current.CopyTo plane
                else
                    invalidOp "a part of the metric does not have its Shape"

        try
            seq { 0 .. shape[0] - 1 }
            |> Seq.tryPick (fun i ->
                Array.iter2 next planes readers
                inPlane shape i planes)
        finally
            readers |> Array.iter (Option.iter _.Dispose()))

/// The six parts of a tensor on some grids, one part after another.
let onGrids (metric: IMetric) (tensor: char) (grids: FourierSeries.Axis[][]) : seq<float[][]> =
    let series = FourierSeries.onGrids (Seq.toArray metric.Shape) grids

    let constant (value: float) (axes: FourierSeries.Axis[]) =
        Array.create
            (axes |> Array.fold (fun size axis -> size * axis.Places.Length) 1)
            (if axes |> Array.forall (fun axis -> axis.Order = 0) then value else 0.0)

    pairs
    |> Seq.map (fun pair ->
        match metric.Read(nameOf tensor pair) with
        | null -> grids |> Array.map (constant (flat tensor pair))
        | planes -> series planes)
