/// The start of a cosmological box with N³ equal particles, which second-order Lagrangian theory moves from a grid (Scoccimarro, astro-ph/9711187).
module internal Regge.Universes.Evolved.LagrangianStart

open System
open System.Numerics
open Regge
open Regge.Numerics
open Regge.Universes.Requirements

/// Where the first particle is, in spacings. That keeps the grid off the walls of the cells.
let private offset = { X = 0.0; Y = 0.25; Z = 0.5 }

/// A process's planes of a mass on an even grid, at rest. Particle (i N + j) N + l is at (i, j, l) spacings from the first.
let private gridIn (planes: Planes) (mass: float) : ParticleSet =
    let along = planes.Total
    let count = planes.Count * along * along

    let home (p: int) =
        {
            X = float (planes.First + p / (along * along))
            Y = float (p / along % along)
            Z = float (p % along)
        }
            .Plus(1.0, offset)
            .Times(1.0 / float along)

    {
        Mass = Array.create count (mass / pown (float along) 3)
        Position = Chunks.init count home
        Velocity = Array.zeroCreate count
    }

/// All of such a grid.
let grid (along: int) (mass: float) : ParticleSet = gridIn (Planes(Peers.Alone, along)) mass

/// What a Newtonian code would start from. With S = Σ_{i<j} (φ₁,ii φ₁,jj − φ₁,ij²) and f = d ln D/d ln a,
///
///     φ₁ = D δ_k/k²,     φ₂ = (3/7) Ω^(−1/143) S_k/k²,     x = q + ∇φ₁ + ∇φ₂,     dx/d ln a = f ∇φ₁ + 2 Ω^(6/11) ∇φ₂.
let newtonian (peers: Peers) (box: CosmicBox) (n: int) : ParticleSet =
    let planes, (size, slope), omega = Planes(peers, n), box.Growth.Growing box.Start, box.Growth.Omega box.Start
    let shells, values = Shells planes, Array.zeroCreate<Complex>(planes.Count * n * n)
    let waves, first = shells.Waves, Modes(box, shells).Contrasts
    let placeOf (i: int) = Fourier.placeOf n (waves[i].I - planes.First, waves[i].J, waves[i].K)

    let kOf (i: int) =
        { X = float waves[i].I; Y = float waves[i].J; Z = float waves[i].K }.Times(2.0 * Math.PI)

    let axes = [| { X = 1.0; Y = 0.0; Z = 0.0 }; { X = 0.0; Y = 1.0; Z = 0.0 }; { X = 0.0; Y = 0.0; Z = 1.0 } |]

    // Shows the sum over the waves and their opposites, at each particle's home.
    let eachHome (coefficient: int -> Complex) (visit: int -> float -> unit) =
        Garbage.beforeStage values.Length
        Array.Clear values
        Chunks.each waves.Length (fun i -> values[placeOf i] <- coefficient i)
        Fourier.backward planes values
        Chunks.each values.Length (fun p -> visit p (2.0 * values[p].Real))

    Chunks.each waves.Length (fun i ->
        first[i] <- first[i] * Complex.FromPolarCoordinates(size / (kOf i).Dot(kOf i), (kOf i).Dot offset / float n))

    // 2S is the square of the trace of φ₁,ij, less the sum of the squares of its entries.
    let second =
        let source = Array.zeroCreate<float> values.Length

        let addSquare (weight: float) (factor: Triple -> float) =
            eachHome (fun i -> factor (kOf i) * first[i]) (fun p value ->
                source[p] <- source[p] + weight * value * value)

        addSquare 0.5 (fun k -> k.X * k.X + k.Y * k.Y + k.Z * k.Z)

        for a in 0..2 do
            for b in a..2 do
                addSquare (if a = b then -0.5 else -1.0) (fun k -> k.Dot axes[a] * k.Dot axes[b])

        Chunks.each values.Length (fun p -> values[p] <- Complex(source[p], 0.0))
        Fourier.forward planes values
        let scale = 3.0 / 7.0 * omega ** (-1.0 / 143.0) / pown (float n) 3
        Chunks.init waves.Length (fun i -> values[placeOf i] * (scale / (kOf i).Dot(kOf i)))

    let addGradient (ofFirst: float, ofSecond: float) (vectors: Triple[]) =
        for axis in axes do
            eachHome
                (fun i -> Complex(0.0, (kOf i).Dot axis) * (ofFirst * first[i] + ofSecond * second[i]))
                (fun p value -> vectors[p] <- vectors[p].Plus(value, axis))

    let set, hubble = gridIn planes box.Mass, box.Hubble box.Start
    addGradient (1.0, 1.0) set.Position
    addGradient (hubble * slope / size, hubble * 2.0 * omega ** (6.0 / 11.0)) set.Velocity
    Chunks.each values.Length (fun p -> set.Position[p] <- Flow.wrapped set.Position[p])
    set

let private dataOf (peers: Peers) (box: CosmicBox) (along: int) : Result<InitialData, SolveError> =
    let set = newtonian peers box along
    EvenSlicing.ofNewtonian peers box along set

    let fastest =
        sqrt (peers.Greatest(Chunks.largest set.Velocity.Length (fun p -> set.Velocity[p].Dot set.Velocity[p])))

    InitialData.Particles set
    |> unless (
        None
        |> require "cosmology.sigma_8" (fastest < 0.5) (fun () ->
            $"with σ₈ = {box.Power.Sigma8:G3} a particle would start at {fastest:G2} of the speed of light. Check the spectrum and its units")
    )

let source: Source =
    fun setup loading ->
        setup.Cosmic
        |> Option.bind (fun box -> box.Particles |> Option.map (dataOf loading.Subdomain.Peers box))
