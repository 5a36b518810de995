/// The start of a cosmological box with N³ equal particles, which second-order Lagrangian theory moves from a grid (Scoccimarro, astro-ph/9711187).
module internal Regge.Universes.Evolved.LagrangianStart

open System
open System.Numerics
open Regge
open Regge.Numerics
open Regge.Universes.Requirements

/// Where the first particle is, in spacings. That keeps the grid off the walls of the cells.
let private offset = { X = 0.0; Y = 0.25; Z = 0.5 }

/// A mass on an even grid, at rest. Particle (i N + j) N + l is at (i, j, l) spacings from the first.
let grid (along: int) (mass: float) : ParticleSet =
    let count = along * along * along

    let home (p: int) =
        { X = float (p / (along * along)); Y = float (p / along % along); Z = float (p % along) }
            .Plus(1.0, offset)
            .Times(1.0 / float along)

    {
        Mass = Array.create count (mass / float count)
        Position = Chunks.init count home
        Velocity = Array.zeroCreate count
    }

/// What a Newtonian code would start from. With S = Σ_{i<j} (φ₁,ii φ₁,jj − φ₁,ij²) and f = d ln D/d ln a,
///
///     φ₁ = D δ_k/k²,     φ₂ = (3/7) Ω^(−1/143) S_k/k²,     x = q + ∇φ₁ + ∇φ₂,     dx/d ln a = f ∇φ₁ + 2 Ω^(6/11) ∇φ₂.
let newtonian (box: CosmicBox) (n: int) : ParticleSet =
    let planes, (size, slope), omega =
        Planes(Peers.Alone, n), box.Growth.Growing box.Start, box.Growth.Omega box.Start

    let shells, values = Shells planes, Array.zeroCreate<Complex>(n * n * n)
    let waves, modes = shells.Waves, Modes(box, shells).Contrasts
    let placeOf (i: int) = Fourier.placeOf n (waves[i].I, waves[i].J, waves[i].K)

    let kOf (i: int) =
        { X = float waves[i].I; Y = float waves[i].J; Z = float waves[i].K }.Times(2.0 * Math.PI)

    let axes: (Triple -> float)[] = [| _.X; _.Y; _.Z |]

    // The sum over the waves and their opposites, at each particle's home.
    let field (coefficient: int -> Complex) =
        Array.Clear values
        Chunks.each waves.Length (fun i -> values[placeOf i] <- coefficient i)
        Fourier.backward planes values
        Chunks.init values.Length (fun p -> 2.0 * values[p].Real)

    let gradient (potential: Complex[]) =
        let parts = axes |> Array.map (fun axis -> field (fun i -> Complex(0.0, axis (kOf i)) * potential[i]))
        fun (p: int) -> { X = parts[0].[p]; Y = parts[1].[p]; Z = parts[2].[p] }

    let first =
        Chunks.init waves.Length (fun i ->
            modes[i] * Complex.FromPolarCoordinates(size / (kOf i).Dot(kOf i), (kOf i).Dot offset / float n))

    let second =
        let tide (a: int) (b: int) = field (fun i -> -(axes[a](kOf i) * axes[b](kOf i)) * first[i])
        let xx, yy, zz, xy, xz, yz = tide 0 0, tide 1 1, tide 2 2, tide 0 1, tide 0 2, tide 1 2

        Chunks.each values.Length (fun p ->
            values[p] <-
                Complex(xx[p] * (yy[p] + zz[p]) + yy[p] * zz[p] - xy[p] * xy[p] - xz[p] * xz[p] - yz[p] * yz[p], 0.0))

        Fourier.forward planes values
        let scale = 3.0 / 7.0 * omega ** (-1.0 / 143.0) / float values.Length
        Chunks.init waves.Length (fun i -> values[placeOf i] * (scale / (kOf i).Dot(kOf i)))

    let homes, linear, quadratic, hubble = grid n box.Mass, gradient first, gradient second, box.Hubble box.Start
    let ofLinear, ofQuadratic = hubble * slope / size, hubble * 2.0 * omega ** (6.0 / 11.0)

    { homes with
        Position =
            Chunks.init values.Length (fun p ->
                EvenSlicing.wrapped (homes.Position[p].Plus(1.0, linear p).Plus(1.0, quadratic p)))
        Velocity = Chunks.init values.Length (fun p -> (linear p).Times(ofLinear).Plus(ofQuadratic, quadratic p))
    }

let private dataOf (box: CosmicBox) (along: int) : Result<InitialData, SolveError> =
    let set = EvenSlicing.ofNewtonian box along (newtonian box along)
    let fastest = sqrt (Chunks.largest set.Velocity.Length (fun p -> set.Velocity[p].Dot set.Velocity[p]))

    InitialData.Particles set
    |> unless (
        None
        |> require "cosmology.sigma_8" (fastest < 0.5) (fun () ->
            $"with σ₈ = {box.Power.Sigma8:G3} a particle would start at {fastest:G2} of the speed of light. Check the spectrum and its units")
    )

let source: Source =
    fun setup _ -> setup.Cosmic |> Option.bind (fun box -> box.Particles |> Option.map (dataOf box))
