namespace Regge.Optics

open System
open Regge
open Regge.Lattices
open Regge.Numerics
open Regge.Universes.Evolved

/// Where and when a ray is, and what the matter there measures of it.
[<Struct>]
type internal Sample =
    {
        Time: float
        /// 1 + z of a source that moves with the matter.
        Stretch: float
        /// In fractions of the sides.
        Place: Triple
        /// That source's peculiar velocity, as a covector in half cubes.
        Velocity: Triple
    }

/// The matter's rest frame throughout one slab, from its flow on the level slices at the slab's start and end, and the slab's lapse.
[<Sealed>]
type internal SlabFrame(stars: Stars, slab: Slab, start: float, flows: MatterFlow * MatterFlow, lapse: float[]) =
    let complex, (atStart, atEnd) = stars.Complex, flows

    /// The coordinate time of each class since the slab's start, just before one of them is moved in a round.
    member _.Clocks(round: int, moving: int) : float[] =
        Array.init stars.ClassCount (fun index ->
            let made, stagger = (if index < moving then round + 1 else round), Rounds.Stagger(index, stars.ClassCount)
            slab.Step * Math.Clamp(stagger + float made - 1.0, 0.0, slab.Steps))

    /// Measures a ray on a slice whose classes have some clocks. Its cell is tilted, as each corner is τ = N (t_i − t) later than the ray.
    /// The level slice through the ray has the metric G = g + τ ⊗ τ, and on it the flow v is interpolated in time. With γ² = 1 + G⁻¹(v, v),
    /// the matter's 4-velocity has the covector u = v − γτ in the cell. The backward ray q then has
    ///
    ///     1 + z = √(g⁻¹(q, q) (1 + g⁻¹(u, u))) + g⁻¹(q, u).
    member _.Sample(clocks: float[], squared: float[], ray: Particle, place: Triple) : Sample =
        let cell = ray.Cell
        let inline corner (k: int) = complex.Cells[4 * cell + k]
        let inline clock (k: int) = clocks[stars.Classes[corner k]]
        let inline weighted (k: int) = ray.Place k * clock k
        let time = weighted 0 + weighted 1 + weighted 2 + weighted 3

        let inline later (k: int) = lapse[corner k] * (clock k - time)
        let q, tilt = ray.Covector, { X = later 1 - later 0; Y = later 2 - later 0; Z = later 3 - later 0 }
        let part, inverse = time / slab.Span, Flow.inverseMetric complex squared cell

        let peculiar = atStart.Peculiar(ray).Times(1.0 - part).Plus(part, atEnd.Peculiar ray)

        let v =
            peculiar.Plus(1.0 - part, atStart.Expansion ray).Plus(part, atEnd.Expansion ray)
            |> (Boxes.axesOf cell).AtCorners

        // G⁻¹ is from the Sherman–Morrison formula.
        let raised = inverse.Times tilt
        let gamma = sqrt (1.0 + v.Dot(inverse.Times v) - pown (v.Dot raised) 2 / (1.0 + tilt.Dot raised))
        let u, heading = v.Plus(-gamma, tilt), inverse.Times q

        {
            Time = start + time
            Stretch = sqrt (q.Dot heading * (1.0 + u.Dot(inverse.Times u))) + heading.Dot u
            Place = place
            Velocity = peculiar
        }
