namespace Regge.Universes.Evolved

open System.Threading
open Regge.Lattices
open Regge.Numerics
open Regge.Numerics.Lanes

/// What is measured on a level slice. K_ab = ġ_ab/2 in each cell, and means are by volume.
[<NoComparison; NoEquality>]
type internal Level =
    {
        /// A quarter of the volume of each vertex's cells.
        VertexVolume: float[]
        Volume: float
        /// dU/dt.
        VolumeRate: float
        /// ⟨K_ab K^ab⟩.
        ExtrinsicSquared: float
        /// Buchert's Q = ⟨K² − K_ab K^ab⟩ − ⅔⟨K⟩² (gr-qc/9906015).
        Backreaction: float
        Shortest: float
        Longest: float
        /// The least altitude of a cell, which bounds the stable step.
        Altitude: float
        /// The least margin of a triangle: the heights of its two cells' circumcentres above it, summed, over the root
        /// mean square of its edges. It is positive just when the mesh is Delaunay.
        Margin: float
        /// The number of a vertex of that triangle.
        Weakest: int
    }

    member this.Hubble: float = this.VolumeRate / (3.0 * this.Volume)

    /// 8π times the greatest density, where the vertices feel some masses.
    member this.Densest(vertices: Partition, mass: float[]) : float =
        let volume = this.VertexVolume
        8.0 * System.Math.PI * vertices.Greatest(fun v -> abs mass[v] / volume[v])

module internal Level =

    /// The barycentric coordinate of a cell's circumcentre at a far corner: g s/2.
    let inline circumcentre (floor: Floor) (link: Link) (index: int) (i: int, j: int, k: int) : Lane =
        let inline spoke i = floor.Spokes[link.Corners[3 * index + i]]
        splat 0.5 * Cell.raise (floor.Cells.From(Cell.Size * index)) (i, j, k) (spoke i, spoke j, spoke k)

    /// The altitude of a cell over its triangle opposite a far corner.
    let inline altitude (floor: Floor) (link: Link) (index: int) (i: int) : Lane =
        splat 4.0
        * floor.Cells[Cell.Size * index + Cell.SixVolumes]
        * floor.Slopes[link.Sides[3 * index + i]]

    /// Writes, for the triangle over each side, the heights of its two cells' circumcentres above it, summed.
    let circumcentreHeights (floor: Floor) (link: Link) (heights: Vectors) : unit =
        for side in 0 .. link.SideCount - 1 do
            heights[side] <- Lane.Zero

        for index in 0 .. link.CellCount - 1 do
            Cell.eachCorner (fun i j k ->
                let side = link.Sides[3 * index + i]

                heights[side] <-
                    fma (altitude floor link index i) (circumcentre floor link index (i, j, k)) heights[side])

    /// Writes, for the star in each lane, ΣV/4, ΣVK/4, ΣVK²/4, ΣV K_ab K^ab/4, the least altitude and the least margin.
    let private ofStars (floor: Floor) (link: Link) (rates: Vectors) (heights: Vectors) (result: Vectors) : unit =
        for k in 0..5 do
            result[k] <- splat (if k < 4 then 0.0 else infinity)

        circumcentreHeights floor link heights

        for index in 0 .. link.CellCount - 1 do
            let cell = floor.Cells.From(Cell.Size * index)
            let inline rate i = rates[link.Corners[3 * index + i]]

            // Ġ of the Gram matrix, off its diagonal, and then (g Ġ)ⁱ_j = 2Kⁱ_j.
            let inline across i j k =
                splat 0.5 * (rate j + rate k - rates[link.SpokeCount + link.Sides[3 * index + i]])

            let a0, a1, a2 = across 0 1 2, across 1 2 0, across 2 0 1

            let inline column (x: Lane, y: Lane, z: Lane) =
                Cell.raise cell (0, 1, 2) (x, y, z),
                Cell.raise cell (1, 2, 0) (y, z, x),
                Cell.raise cell (2, 0, 1) (z, x, y)

            let k00, k10, k20 = column (rate 0, a2, a1)
            let k01, k11, k21 = column (a2, rate 1, a0)
            let k02, k12, k22 = column (a1, a0, rate 2)
            let trace = splat 0.5 * (k00 + k11 + k22)

            let squared =
                splat 0.25 * (k00 * k00 + k11 * k11 + k22 * k22) + splat 0.5 * (k01 * k10 + k02 * k20 + k12 * k21)

            let share = cell[Cell.SixVolumes] * splat (1.0 / 24.0)
            result[0] <- result[0] + share
            result[1] <- result[1] + share * trace
            result[2] <- result[2] + share * trace * trace
            result[3] <- result[3] + share * squared

            Cell.eachCorner (fun i _ _ -> result[4] <- lesser result[4] (altitude floor link index i))

        for side in 0 .. link.SideCount - 1 do
            let sum = floor.Sides[side] + floor.Spokes[link.Ends[2 * side]] + floor.Spokes[link.Ends[2 * side + 1]]
            result[5] <- lesser result[5] (heights[side] / root (sum * splat (1.0 / 3.0)))

    /// A function that measures a level slice from its squared lengths and their rates.
    let measurer (stars: Stars) : float[] -> float[] -> Level =
        let vertices = stars.Subdomain.Vertices
        let count, largest = stars.Classes.Length, stars.Largest
        let kept = Array.init 5 (fun _ -> Chunks.uninitialized<float> count)

        let spaces =
            new ThreadLocal<_>(fun () ->
                let floor = Floor largest

                floor,
                floor.Arena.Take(largest.SpokeCount + largest.SideCount),
                floor.Arena.Take largest.SideCount,
                floor.Arena.Take 6)

        fun squared rate ->
            let each = Array.append [| Chunks.uninitialized<float> count |] kept

            stars.ForAll(fun group ->
                let floor, rates, heights, result = spaces.Value

                for first in 0 .. Lane.Count .. group.Count - 1 do
                    floor.Lay(group, first, squared)
                    Floor.Gather(group, first, 0, group.Link.SpokeCount + group.Link.SideCount, rate, rates)
                    ofStars floor group.Link rates heights result

                    for lane in 0 .. Lane.Count - 1 do
                        let v = group.Star(first + lane).Centre

                        for k in 0..5 do
                            each[k].[v] <- result.Get(k, lane))

            let sum (values: float[]) = vertices.Sum(fun v -> values[v])
            let volume, volumeRate, extrinsic = sum each[0], sum each[1], sum each[3]
            let weakest, margin = vertices.Lowest(fun v -> each[5].[v])

            {
                VertexVolume = each[0]
                Volume = volume
                VolumeRate = volumeRate
                ExtrinsicSquared = extrinsic / volume
                Backreaction = (sum each[2] - extrinsic) / volume - 2.0 / 3.0 * pown (volumeRate / volume) 2
                Shortest = sqrt (stars.Subdomain.Edges.Least(fun edge -> squared[edge]))
                Longest = sqrt (stars.Subdomain.Edges.Greatest(fun edge -> squared[edge]))
                Altitude = vertices.Least(fun v -> each[4].[v])
                Margin = margin
                Weakest = weakest
            }
