namespace Regge.Universes.Evolved

/// The limits on a step δt. Its Courant number is δt over the cells' least altitude.
module internal StepSize =

    /// The automatic step's Courant number.
    let safeCourant: float = 0.4

    /// Above this, levelling the slice again and again makes the lattice's fastest vibrations grow: in flat space, by up to
    /// 18 times in 130 slabs at 0.5, and 4·10⁵ times at 0.55.
    let levellingCourant: float = 0.45

    /// A few slabs above that limit do no harm.
    let harmlessSlabs: float = 4.0

    /// On the even box, one long slab is stable at this Courant number, and is not at 1.1.
    let stableCourant: float = 0.85

    /// The shortest time scale: that of the expansion and shear ⟨K_ab K^ab⟩, of 8π times the greatest density, or of Λ.
    let timeScale (extrinsicSquared: float) (densest: float) (lambda: float) : float =
        1.0 / sqrt (List.max [ extrinsicSquared; densest; abs lambda ] / 3.0)

    let automatic (altitude: float) (timeScale: float) : float = min (safeCourant * altitude) (0.02 * timeScale)

    /// The part of the time scale that an automatic slab may last.
    let longestSlab: float = 0.05

    /// The lapse evens out the expansion within a slab, so its departure from 1 grows as the slab shrinks: at a hundredth of the
    /// automatic step it is about five times the true one. In a slab shorter than this part of that step, it is given a whole step to do so.
    let shortestSlab: float = 0.02

    /// An automatic step is chosen afresh after eight, as each slab costs one round more than its steps. But cells that
    /// are far smaller than the Hubble length keep one Courant number for thousands of steps, and equal slabs then
    /// resonate with some vibration of the lattice. So the slabs of a long evolution grow, as far as its time scale allows.
    let stepsOfSlab (refinement: int) (stepsSoFar: float) (stepsOfTimeScale: float) : float =
        max (8.0 * float refinement) (floor (min (stepsSoFar / 64.0) (longestSlab * stepsOfTimeScale)))

    /// How many of `count` steps make the next slab, if it may have at most `most`. The slabs to a row are made nearly equal, because the
    /// lapse of a very short one would have to even out the expansion very fast. In flat space at rest `most` is infinite.
    let stepsWithin (count: float) (most: float) : float =
        ceil (count / ceil (count / System.Math.Clamp(floor (most + 1e-9), 1.0, count)))

    /// Distances are measured only on level slices, and a whole slab's moves must fit in its log. So with an observer, a slab of more than 32
    /// steps, or in which the universe would grow by more than a fifth, is cut into nearly equal ones. `growth` is H δt.
    let stepsForLight (steps: float) (growth: float) : float =
        ceil (steps / ceil (steps / System.Math.Clamp(floor (0.2 / growth), 1.0, 32.0)))

/// The slabs of a given step whose Courant number has been above StepSize.levellingCourant.
[<Struct>]
type internal LongSteps =
    {
        Slabs: float
        /// The greatest Courant number of any.
        Greatest: float
        /// The time at which the first began, and its δt and altitude. An instability soon crushes the cells, so later
        /// altitudes say little of its cause.
        FirstTime: float
        FirstStep: float
        FirstAltitude: float
    }

    member this.AreUnstable: bool = this.Greatest > StepSize.stableCourant || this.Slabs > StepSize.harmlessSlabs

module internal LongSteps =

    /// Takes in one more slab, which began at a time and has the least altitudes `before` and `after`.
    let add (time: float) (step: float) (before: float, after: float) (long: LongSteps) : LongSteps =
        let courant, limit = step / min before after, StepSize.levellingCourant
        let counted = { long with Slabs = long.Slabs + 1.0; Greatest = max long.Greatest courant }

        if courant <= limit then
            long
        elif long.Slabs > 0.0 then
            counted
        else
            let altitude = if step > limit * before then before else after
            { counted with FirstTime = time; FirstStep = step; FirstAltitude = altitude }
