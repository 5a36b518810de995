/// The power spectrum of N³ particles, up to their Nyquist frequency. Beside it are relativity's linear theory on these slices and Newton's, both for
/// the same modes. No shot noise is taken out, as a grid has none.
module internal Regge.Universes.Evolved.ParticleSpectrum

open System
open Regge
open Regge.Numerics

let comoving: Column = Columns.number "comoving" "Newton's linear P"

let private prepare (box: CosmicBox) (along: int) (universe: Universe) : Snapshot -> float[][] =
    let size, shells = box.Cosmology.Size, Shells(Planes(Peers.Alone, along))

    let waves, today =
        shells.Waves, Modes(box, shells).Contrasts |> Array.map (fun mode -> pown size 3 * VertexSpectrum.squared mode)

    let lengths, ofToday = shells.Means(fun i -> waves[i].Length), shells.Means(Array.get today)

    fun at ->
        // A density is mass over the true volume, and the cells' volumes differ.
        let weights =
            Snapshot.ofParticles universe at (fun own i ->
                own.Mass[i] / Flow.cellVolume universe.Mesh.Complex at.Slice.Squared own.Cell[i])

        let z, contrast = box.Redshift at.Time, CloudGrid(2 * along).Contrast(Snapshot.places universe at, weights)
        let growth, slicing = pown (fst (box.Growth.Growing z)) 2, box.SlicingFactor z
        let linear = shells.Means(fun i -> today[i] * pown (slicing waves[i].Length) 2)

        shells.Means(fun i -> pown size 3 * VertexSpectrum.squared (contrast waves[i]))
        |> Array.mapi (fun j power ->
            [|
                z
                2.0 * Math.PI * lengths[j] / size
                shells.Counts[j]
                power
                growth * linear[j]
                growth * ofToday[j]
            |])

let measure (setup: Setup) : Measure option =
    setup.Cosmic
    |> Option.bind (fun box ->
        box.Particles
        |> Option.map (fun along ->
            {
                Name = VertexSpectrum.name
                Columns = Array.append VertexSpectrum.columns [| comoving |]
                NaturalSize = 0.0
                Prepare = prepare box along
            }))
