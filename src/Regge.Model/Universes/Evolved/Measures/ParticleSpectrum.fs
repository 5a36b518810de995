/// The power spectrum of N³ particles, up to their Nyquist frequency. Beside it are relativity's linear theory on these slices and Newton's, both for
/// the same modes. No shot noise is taken out, as a grid has none.
module internal Regge.Universes.Evolved.ParticleSpectrum

open System
open Regge
open Regge.Numerics

let comoving: Column = Columns.number "comoving" "Newton's linear P"

/// Σ |δ_k|² over the waves of each shell, and their opposites. It is added up by K, whichever process has them.
let private sumsOf (universe: Universe) (along: int) (at: Snapshot) : float[] =
    let lists, complex, peers = at.Matter.Free.Value, universe.Mesh.Complex, universe.Subdomain.Peers

    // A density is mass over the true volume, and the cells' volumes differ.
    let volumeOf = Flow.cellVolume complex at.Slice.Squared
    let total = lists.Listed.SumCells(fun cell -> lists.Listed.SumIn(cell, _.Mass) / volumeOf cell)

    let points =
        lists.List(fun cell ->
            let position, scale = Flow.positionIn universe.Mesh.Layer.Value complex cell, 1.0 / (volumeOf cell * total)
            fun particle -> CloudGrid.Point(position particle, scale * particle.Mass))

    let grid, most = CloudGrid(peers, 2 * along), along / 2
    let cut, delivery = grid.Deal points
    let rows, contrast = grid.Contrast(cut, delivery.Send points, most)
    let sums = Array.zeroCreate<float>(rows.Length * most)

    Chunks.run rows.Length (fun row ->
        for i in 1 - most .. most - 1 do
            for j in 1 - most .. most - 1 do
                let wave = { I = i; J = j; K = rows[row] }

                if wave.Squared > 0 && wave.Squared < most * most then
                    let shell = row * most + int (Math.Round wave.Length) - 1
                    sums[shell] <- sums[shell] + pown (contrast wave) 2)

    peers.Gather sums |> Array.chunkBySize most |> Array.reduce (Array.map2 (+))

let private prepare (box: CosmicBox) (along: int) (universe: Universe) : Snapshot -> float[][] =
    let size, shells = box.Cosmology.Size, Shells(Planes(universe.Subdomain.Peers, along))

    let waves, today =
        shells.Waves, Modes(box, shells).Contrasts |> Array.map (fun mode -> pown size 3 * VertexSpectrum.squared mode)

    let lengths, ofToday = shells.Means(fun i -> waves[i].Length), shells.Means(Array.get today)

    fun at ->
        let z, sums = box.Redshift at.Time, sumsOf universe along at
        let growth, slicing = pown (fst (box.Growth.Growing z)) 2, box.SlicingFactor z
        let linear = shells.Means(fun i -> today[i] * pown (slicing waves[i].Length) 2)

        Array.init shells.Counts.Length (fun j ->
            [|
                z
                2.0 * Math.PI * lengths[j] / size
                shells.Counts[j]
                pown size 3 * sums[j] / (2.0 * shells.Counts[j])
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
