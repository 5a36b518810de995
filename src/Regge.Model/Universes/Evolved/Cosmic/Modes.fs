namespace Regge.Universes.Evolved

open System
open System.Numerics
open Regge
open Regge.Numerics

/// The random modes of a cosmological box, on the waves of some shells.
[<Sealed>]
type internal Modes(box: CosmicBox, shells: Shells) =
    let cosmology, spectrum, waves = box.Cosmology, box.Power, shells.Waves

    /// One output of SplitMix64 (Steele, Lea and Flood, OOPSLA 2014).
    static let mix (state: uint64) =
        let x = state + 0x9E3779B97F4A7C15UL
        let y = (x ^^^ (x >>> 30)) * 0xBF58476D1CE4E5B9UL
        let z = (y ^^^ (y >>> 27)) * 0x94D049BB133111EBUL
        z ^^^ (z >>> 31)

    /// δ_k = √(P/L³) R e^{2πi u₂} / G(1), where R is 1 or √(−ln u₁). The random numbers u depend on the seed and on k alone, so a
    /// finer box is the same universe in more detail.
    let contrasts =
        let growth = if box.Particles.IsSome then 1.0 else box.GrowthFromRest 0.0

        let sign = if cosmology.Phases = Phases.Inverted then -1.0 else 1.0

        Chunks.init waves.Length (fun index ->
            let wave = waves[index]
            let state = mix (mix (mix (uint64 cosmology.Seed + uint64 wave.I) + uint64 wave.J) + uint64 wave.K)
            let inline uniform (j: uint64) = (float (mix (state + j) >>> 11) + 0.5) / 9007199254740992.0
            let size = if cosmology.Amplitudes = Amplitudes.Fixed then 1.0 else sqrt -(log (uniform 1UL))
            let k = 2.0 * Math.PI * wave.Length / cosmology.Size
            let power = if k > cosmology.KMax.GetValueOrDefault infinity then 0.0 else spectrum.At k

            Complex.FromPolarCoordinates(
                sqrt (power / pown cosmology.Size 3) * size / growth * sign,
                2.0 * Math.PI * uniform 2UL
            ))

    /// δ_k in the order of the waves: on the first slice for a start at rest, and otherwise today, without the division by G.
    member _.Contrasts: Complex[] = contrasts
