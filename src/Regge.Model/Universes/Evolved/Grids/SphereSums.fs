namespace Regge.Universes.Evolved

open System
open System.Numerics
open Regge
open Regge.Lattices
open Regge.Numerics

/// Sums of some values of a cubic box's cells, over those whose centroids lie in a sphere about each vertex. Each cell has one edge that joins two corners
/// of a cube, and so belongs to the cube that this edge leaves. The 12 cells of every cube lie alike, which makes such a sum 12 convolutions.
/// A complex value does for two real ones.
[<Sealed>]
type internal SphereSums
    (layer: Layer, complex: Triangulation, vertices: Partition, count: int, valuesOf: int -> Complex[]) =
    let planes, n, cubes = layer.Planes, layer.Box.X, vertices.Count / 2

    /// Each kind's centroid from its cube's corner, in eighths of a cube.
    static let centroids =
        [|
            for along in 0..2 do
                for across in [ (along + 1) % 3; (along + 2) % 3 ] do
                    for sign in [ -2; 2 ] ->
                        Array.init 3 (fun axis ->
                            if axis = along then 4
                            elif axis = across then sign
                            else 0)
        |]

    /// For each kind, the transform of each value.
    let transforms =
        let grids = centroids |> Array.map (fun _ -> Array.init count (fun _ -> Array.zeroCreate<Complex> cubes))

        Chunks.each complex.CellCount (fun cell ->
            let v =
                (complex.CellEdges[6 * cell .. 6 * cell + 5]
                 |> Array.find (fun edge -> edge % 14 >= 4 && edge % 14 < 7))
                / 7

            if vertices.Owns v then
                let centroid =
                    Array.init 3 (fun axis ->
                        complex.Cells[4 * cell .. 4 * cell + 3]
                        |> Array.sumBy (fun corner -> Boxes.gap layer v corner axis n))

                let own = grids[centroids |> Array.findIndex (fun known -> known.AsSpan().SequenceEqual centroid)]
                valuesOf cell |> Array.iteri (fun index value -> own[index].[(v - vertices.First) / 2] <- value))

        grids |> Array.iter (Array.iter (Fourier.forward planes))
        grids

    /// The sums about the corners of the cubes, or with `grid` = 1 about their centres.
    let about (radius: float) (grid: int) =
        let sums, reach = Array.init count (fun _ -> Array.zeroCreate<Complex> cubes), pown (8.0 * radius * float n) 2

        for centroid, own in Array.zip centroids transforms do
            let inside =
                Chunks.init cubes (fun at ->
                    let inline gap (axis: int) (apart: int) =
                        pown (float ((centroid[axis] - 4 * grid - 8 * apart + 12 * n) % (8 * n) - 4 * n)) 2

                    if gap 0 (planes.First + at / (n * n)) + gap 1 (at / n % n) + gap 2 (at % n) <= reach then
                        Complex.One
                    else
                        Complex.Zero)

            Fourier.forward planes inside

            for sum, values in Array.zip sums own do
                Chunks.each cubes (fun at -> sum[at] <- sum[at] + inside[at] * values[at])

        sums |> Array.iter (Fourier.backward planes)
        sums

    /// A function that gives a sum by its own vertex and its value's index. The radius is a fraction of the side, and at most a half.
    member _.Within(radius: float) : int -> int -> Complex =
        let sums = Array.init 2 (about radius)
        fun v index -> sums[v % 2].[index].[(v - vertices.First) / 2] / pown (float n) 3
