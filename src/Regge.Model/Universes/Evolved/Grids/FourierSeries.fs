/// Evaluates the Fourier series of values on an even periodic grid, at the points of other grids. It needs one plane of the values at a time.
module internal Regge.Universes.Evolved.FourierSeries

open System
open Regge.Numerics

/// Places along one axis, in fractions of its side, and how often the series is to be differentiated along it.
[<NoComparison; NoEquality>]
type Axis = { Places: float[]; Order: int }

/// The weight of each of n values at each place: Dirichlet's kernel, Σ cos 2πk(x − j/n)/n over |k| ≤ n/2, in which the two ends of an even n
/// count half (Trefethen, Spectral Methods in MATLAB, chapter 3).
let private weights (n: int) (axis: Axis) : float[][] =
    let at (gap: float) =
        Chunks.sumWithin 0 (n / 2 + 1) (fun k ->
            (if k = 0 || 2 * k = n then 1.0 else 2.0)
            * pown (2.0 * Math.PI * float k) axis.Order
            * Double.CosPi(2.0 * float k * gap + 0.5 * float axis.Order))

    Array.init n (fun j -> axis.Places |> Array.map (fun x -> at (x - float j / float n) / float n))

let inline private addTimes (factor: float) (row: float[]) (sums: float[]) (first: int) : unit =
    for k in 0 .. row.Length - 1 do
        Raw.set sums (first + k) (Raw.get sums (first + k) + factor * Raw.get row k)

/// A function that gives the series of some planes on each of the grids, with z running fastest. A grid is given by its three axes.
let onGrids (shape: int[]) (grids: Axis[][]) : seq<ReadOnlyMemory<float>> -> float[][] =
    let tables = grids |> Array.map (Array.map2 weights shape)

    fun planes ->
        let sums =
            grids
            |> Array.map (Array.fold (fun size axis -> size * axis.Places.Length) 1 >> Array.zeroCreate<float>)

        let values, first = Array.zeroCreate<float>(shape[1] * shape[2]), ref 0.0

        for i, plane in Seq.indexed planes do
            plane.CopyTo values

            // The first value is taken out, so that a constant comes back without rounding.
            if i = 0 then
                first.Value <- values[0]

            Chunks.run grids.Length (fun grid ->
                let x, y, z = tables[grid].[0].[i], tables[grid].[1], tables[grid].[2]

                let line, sheet =
                    Array.zeroCreate<float> z[0].Length, Array.zeroCreate<float>(y[0].Length * z[0].Length)

                for j in 0 .. shape[1] - 1 do
                    Array.Clear line

                    for k in 0 .. shape[2] - 1 do
                        addTimes (values[j * shape[2] + k] - first.Value) z[k] line 0

                    y[j] |> Array.iteri (fun place weight -> addTimes weight line sheet (place * line.Length))

                x |> Array.iteri (fun place weight -> addTimes weight sheet sums[grid] (place * sheet.Length)))

        for own, axes in Array.zip sums grids do
            if axes |> Array.forall (fun axis -> axis.Order = 0) then
                Chunks.each own.Length (fun p -> own[p] <- own[p] + first.Value)

        sums
