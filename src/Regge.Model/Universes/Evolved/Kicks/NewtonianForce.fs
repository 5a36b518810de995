namespace Regge.Universes.Evolved

open System
open Regge.Numerics

/// The periodic Newtonian force among some particles in the unit box, softened by a cubic spline of the radius 2.8ε. A grid gives it from afar and
/// pairs give it nearby, which is P³M (Hockney and Eastwood, Computer Simulation Using Particles, chapter 8).
[<Sealed>]
type internal NewtonianForce(count: int, softening: float) =
    /// The pairs reach this many widths of the Gaussian, beyond which 0.2% of a pair's force is left to them.
    static let widths = 5.5

    let grid = CloudGrid(2 * int (Math.Round(Math.Cbrt(float count))))
    let split = max (1.25 / float grid.Side) (2.8 * softening / widths)
    let pairs = PairForce(split, widths * split, softening)

    /// The Gaussian along one axis, over the square of the clouds' window.
    let smoothing =
        Array.init (grid.Side / 2 + 1) (fun k ->
            exp -(pown (2.0 * Math.PI * float k * split) 2) / pown (grid.Window { I = k; J = 0; K = 0 }) 2)

    /// −φ_k = δ_k/k².
    let potential =
        Potential(fun wave contrast ->
            let green =
                smoothing[abs wave.I] * smoothing[abs wave.J] * smoothing[abs wave.K]
                / (4.0 * Math.PI * Math.PI * float wave.Squared)

            contrast * (if wave.Squared = 0 then 0.0 else green))

    /// −∇φ at each particle, where ∇²φ is the density's contrast. The grid is shifted by another part of a cell for each `turn`, so that its errors
    /// average out. Those parts are the powers of 1/g, where g⁴ = g + 1, whose multiples fill a cube evenly.
    member _.At(places: Triple[], masses: float[], turn: int) : Triple[] =
        let part (power: int) = float (turn + 1) / pown 1.2207440846057596 power % 1.0
        let shift = { X = part 1; Y = part 2; Z = part 3 }
        grid.Load(places, masses, shift)
        let accelerations = grid.Gradient(potential, places, shift)
        pairs.AddTo(places, masses, accelerations)
        accelerations
