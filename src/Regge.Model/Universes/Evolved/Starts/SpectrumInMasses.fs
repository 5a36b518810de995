/// The start of a cosmological box with one particle at rest in each cell. The modes are in the particles' masses.
module internal Regge.Universes.Evolved.SpectrumInMasses

open System
open System.Numerics
open Regge
open Regge.Numerics
open Regge.Universes
open Regge.Universes.Requirements

/// Each own cell's mass over the mean: 1 + Σ 2 Re(w δ_k e^{2πi k·x}) at its centroid. Mass also swells the space that it is in, and
/// w = 1 + 4.5 Ω H²/(2π|k|)² makes up for that. The centroids form twelve cubic grids, and each is one Fourier transform.
let private weightsOf (box: CosmicBox) (mesh: Mesh, cells: Partition) : float[] =
    let layer, start, n = mesh.Layer.Value, box.Start, box.Cubes
    let planes, shells = layer.Planes, Shells layer.Planes
    let waves, contrasts = shells.Waves, Modes(box, shells).Contrasts
    let swelling = 4.5 * box.Growth.Omega start * pown (box.Hubble start / (2.0 * Math.PI)) 2
    let weights, cubes = Chunks.uninitialized<float> mesh.CellCount, layer.Partition 1
    let grid, sums = Array.zeroCreate<Complex> cubes.Count, Array.zeroCreate<float> cubes.Length
    let offsets, places = Chunks.uninitialized<int> mesh.CellCount, Chunks.uninitialized<int> mesh.CellCount

    // A centroid lies a whole number of eighths of a cube from a cube's corner.
    cells.Each(fun cell ->
        let inline eighths axis = int (4.0 * Boxes.centroid layer mesh.Complex cell axis n)
        let x, y, z = eighths 0, eighths 1, eighths 2
        offsets[cell] <- Fourier.placeOf 8 (x &&& 7, y &&& 7, z &&& 7)
        places[cell] <- Fourier.placeOf n (planes.PlaceOf(x >>> 3), y >>> 3, z >>> 3))

    // The first 24 cells have every offset.
    for offset in Array.sub offsets cells.First 24 |> Array.distinct |> Array.sort do
        Array.Clear grid

        Chunks.each waves.Length (fun index ->
            let wave = waves[index]

            let turns =
                float (wave.I * (offset / 64) + wave.J * (offset / 8 % 8) + wave.K * (offset % 8)) / float (8 * n)

            let shift =
                Complex.FromPolarCoordinates(1.0 + swelling / (wave.Length * wave.Length), 2.0 * Math.PI * turns)

            grid[Fourier.placeOf n (wave.I - planes.First, wave.J, wave.K)] <- shift * contrasts[index])

        Fourier.backward planes grid
        cubes.Each(fun cube -> sums[cube] <- grid[cube - cubes.First].Real)
        cubes.Share sums

        cells.Each(fun cell ->
            if offsets[cell] = offset then
                weights[cell] <- 1.0 + 2.0 * sums[places[cell]])

    weights

/// Multiplies even dust by the modes' weights, or refuses a start so late that one is negative.
let private modulate (box: CosmicBox) (mesh: Mesh, cells: Partition) (cellMass: float[]) : Check =
    let weights = weightsOf box (mesh, cells)
    let least = cells.Least(fun cell -> weights[cell])
    cells.Each(fun cell -> cellMass[cell] <- cellMass[cell] * weights[cell])
    cells.Share cellMass

    None
    |> require "cosmology.start_redshift" (least > 0.0) (fun () ->
        // The contrast at the start goes about as 1/(1 + z).
        let earlier = ceil (2.0 * (1.0 - least) * (1.0 + box.Start))

        let advice =
            if earlier <= 1e4 && box.CubeOverHubbleLength earlier <= CosmologyWarnings.coarsest then
                $"Use start_redshift: {earlier}"
            else
                $"Check that σ₈ = {box.Power.Sigma8:G3} and the spectrum are what you mean, as a start that is early enough would be too early for this mesh"

        $"by z = {box.Start} the modes are so strong that a cell would have {least:G2} of the mean mass, which cannot be negative. {advice}")

let source: Source =
    fun setup loading ->
        setup.Cosmic
        |> Option.map (fun box ->
            InitialData.Masses |> unless (modulate box (loading.Mesh, loading.Subdomain.Cells) loading.CellMass))
