/// The power spectrum of N³ particles, up to their Nyquist frequency. Beside it are relativity's linear theory on these slices and Newton's, both for
/// the same modes. No shot noise is taken out, as a grid has none.
module internal Regge.Universes.Evolved.ParticleSpectrum

open System
open Regge
open Regge.Numerics

let comoving: Column = Columns.number "comoving" "Newton's linear P"

let private shellOf (squared: int) : int = int (Math.Round(sqrt (float squared))) - 1

/// Σ |δ_k|² over the waves of each of some bins, and their opposites. A wave's bin follows from its squared length. It is added up by K, whichever
/// process has them.
let private sumsOf
    (universe: Universe)
    (along: int)
    (bins: int, binOf: int -> int)
    (slice: Slice, matter: IMatter)
    : float[] =
    let lists, complex, peers = matter.Free.Value, universe.Mesh.Complex, universe.Subdomain.Peers

    // A density is mass over the true volume, and the cells' volumes differ.
    let volumeOf = Flow.cellVolume complex slice.Squared
    let total = lists.Listed.SumCells(fun cell -> lists.Listed.SumIn(cell, _.Mass) / volumeOf cell)

    let points =
        lists.List(fun cell ->
            let position, scale = Flow.positionIn universe.Mesh.Layer.Value complex cell, 1.0 / (volumeOf cell * total)
            fun particle -> CloudGrid.Point(position particle, scale * particle.Mass))

    let grid, most = CloudGrid(peers, 2 * along), along / 2
    let cut, delivery = grid.Deal points
    let rows, contrast = grid.Contrast(cut, delivery.Send points, most)
    let sums = Array.zeroCreate<float>(rows.Length * bins)

    Chunks.run rows.Length (fun row ->
        for i in 1 - most .. most - 1 do
            for j in 1 - most .. most - 1 do
                let wave = { I = i; J = j; K = rows[row] }

                if wave.Squared > 0 && wave.Squared < most * most then
                    let bin = row * bins + binOf wave.Squared
                    sums[bin] <- sums[bin] + pown (contrast wave) 2)

    peers.Gather sums |> Array.chunkBySize bins |> Array.reduce (Array.map2 (+))

/// A function that gives each shell's mean of Newton's linear power today, times a function of the waves along a side. These are the box's own modes.
let private ofModes (box: CosmicBox) (shells: Shells) : (float -> float) -> float[] =
    let today =
        Modes(box, shells).Contrasts
        |> Array.map (fun mode -> pown box.Cosmology.Size 3 * VertexSpectrum.squared mode)

    fun factor -> shells.Means(fun i -> today[i] * factor shells.Waves[i].Length)

/// The same for initial conditions, from the first slice. The slicing's factor varies within a shell, so the first ten shells have a bin for each length.
let private ofFirstSlice (box: CosmicBox) (universe: Universe) (shells: Shells) : (float -> float) -> float[] =
    let along, exact, counts = box.Points, 110, shells.Counts
    let binOf (squared: int) = if squared <= exact then squared else exact + shellOf squared
    let squaredIn (bin: int) = if bin <= exact then bin else pown (bin - exact + 1) 2
    let sums = sumsOf universe along (exact + along / 2, binOf) (universe.Begin())

    let scale, slicing =
        pown box.Cosmology.Size 3 / pown (fst (box.Growth.Growing box.Start)) 2, box.SlicingFactor box.Start

    fun factor ->
        let means = Array.zeroCreate<float> counts.Length

        for bin in 1 .. sums.Length - 1 do
            if sums[bin] > 0.0 then
                let shell, waves = shellOf (squaredIn bin), sqrt (float (squaredIn bin))

                means[shell] <-
                    means[shell] + scale * sums[bin] * factor waves / (2.0 * counts[shell] * pown (slicing waves) 2)

        means

let private prepare (box: CosmicBox) (along: int) (universe: Universe) : Snapshot -> float[][] =
    let size, shells = box.Cosmology.Size, Shells(Planes(universe.Subdomain.Peers, along))
    let today = if box.Given.IsSome then ofFirstSlice box universe shells else ofModes box shells
    let lengths, ofToday = shells.Means(fun i -> shells.Waves[i].Length), today (fun _ -> 1.0)

    fun at ->
        let z, sums = box.Redshift at.Time, sumsOf universe along (along / 2, shellOf) (at.Slice, at.Matter)
        let growth, slicing = pown (fst (box.Growth.Growing z)) 2, box.SlicingFactor z
        let linear = today (fun waves -> pown (slicing waves) 2)

        Array.init shells.Counts.Length (fun j ->
            [|
                z
                2.0 * Math.PI * lengths[j] / size
                shells.Counts[j]
                pown size 3 * sums[j] / (2.0 * shells.Counts[j])
                growth * linear[j]
                growth * ofToday[j]
            |])

/// The box with a spectrum, which for initial conditions is fitted to the first row of its table, up to half the Nyquist frequency.
let withSpectrum (box: CosmicBox) (power: Table) : CosmicBox =
    if box.Given.IsSome then
        box.FittedTo [| for row in Seq.take (box.Points / 4) power.Rows -> row["k"], row["modes"], row[comoving.Name] |]
    else
        box

let measure (setup: Setup) : Measure option =
    let heading =
        {
            Name = VertexSpectrum.name
            Columns = Array.append VertexSpectrum.columns [| comoving |]
            NaturalSize = 0.0
        }

    setup.Cosmic
    |> Option.bind (fun box -> box.Particles |> Option.map (fun along -> Measure.OfTable(heading, prepare box along)))
