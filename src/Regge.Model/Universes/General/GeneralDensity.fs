namespace Regge

open System
open Regge.Lattices
open Regge.Numerics

/// The density on the general model's slices, from its mesh and masses as a LoadedMesh has them.
[<Sealed>]
type GeneralDensity(cells: int[], edges: int[], baseLengths: float[], cellMass: float[], vertexMass: float[]) =
    let felt = Universes.Masses.onVertices cells cellMass vertexMass
    let keys = Array.init baseLengths.Length (fun e -> Triangulation.pairKey edges[2 * e] edges[2 * e + 1])
    let lengths = Array.copy baseLengths
    do Array.Sort(keys, lengths)

    let ends (cell: int) (k: int) =
        struct (cells[4 * cell + Triangulation.firstCorner k], cells[4 * cell + Triangulation.secondCorner k])

    let cellLengths =
        Chunks.init (6 * cellMass.Length) (fun i ->
            let struct (u, v) = ends (i / 6) (i % 6)
            lengths[Array.BinarySearch(keys, Triangulation.pairKey (min u v) (max u v))])

    /// On the slice with this φ: the mass that each vertex feels, over a quarter of its cells' volume, relative to the
    /// mean. It is 0 in vacuum.
    member _.On(phi: float[]) : float[] =
        let scale = Array.map exp phi

        // A history may end where a cell is flat, and rounding then leaves it no volume at all.
        let volumes =
            Chunks.init cellMass.Length (fun cell ->
                let volume =
                    Tetrahedron.volume (fun k ->
                        let struct (u, v) = ends cell k
                        pown cellLengths[6 * cell + k] 2 * scale[u] * scale[v])

                if volume > 0.0 then volume else 0.0)

        let shares = Universes.Masses.onVertices cells volumes (Array.zeroCreate phi.Length)
        let mean = Array.sum felt / Array.sum volumes
        Array.map2 (fun mass share -> if mass * share = 0.0 then 0.0 else mass / share / mean) felt shares
