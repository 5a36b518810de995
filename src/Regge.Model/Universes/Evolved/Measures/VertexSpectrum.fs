/// The power spectrum of the density at the vertices of a cosmological box, beside linear theory's for the same modes.
module internal Regge.Universes.Evolved.VertexSpectrum

open System
open System.Numerics
open Regge

let name: string = "power"

let columns: Column[] =
    [|
        SliceColumns.redshift
        Columns.number "k" "k (h/Mpc)"
        Columns.number "modes" "modes"
        Columns.number "power" "P in (Mpc/h)³"
        Columns.number "linear" "linear theory's P"
    |]

let squared (x: Complex) : float = x.Real * x.Real + x.Imaginary * x.Imaginary

let private prepare (box: CosmicBox) (universe: Universe) : Snapshot -> float[][] =
    let vertices, size, shells = universe.Vertices, box.Cosmology.Size, Shells universe.Vertices.Planes
    let waves, contrasts, volume = shells.Waves, Modes(box, shells).Contrasts, pown size 3
    let lengths = shells.Means(fun i -> waves[i].Length)

    fun at ->
        let z, sumAt = box.Redshift at.Time, VertexGrid.transform vertices (fun v -> at.Densities[v] - 1.0)
        let growth = box.GrowthFromRest z
        let linear = shells.Means(fun i -> volume * squared contrasts[i] * growth * growth)

        shells.Means(fun i ->
            volume * squared (sumAt waves[i])
            / pown (float vertices.Total * VertexGrid.window box.Cubes waves[i]) 2)
        |> Array.mapi (fun j power -> [| z; 2.0 * Math.PI * lengths[j] / size; shells.Counts[j]; power; linear[j] |])

let measure (setup: Setup) : Measure option =
    setup.Cosmic
    |> Option.filter _.Particles.IsNone
    |> Option.map (fun box -> Measure.OfTable({ Name = name; Columns = columns; NaturalSize = 0.0 }, prepare box))
