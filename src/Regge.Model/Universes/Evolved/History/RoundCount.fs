namespace Regge.Universes.Evolved

open Regge

/// How much work an evolution will take, counted in rounds of moves. An automatic step follows the size of the cells, so
/// most of an expanding universe's work comes early.
[<Sealed>]
type internal RoundCount(universe: Universe) =
    /// Finding the first slice costs about this many rounds.
    static let roundsOfStart = 15.0

    /// A row's rates and measures cost about this many.
    static let roundsOfRow = 6.0

    let scenario, first = universe.Scenario, universe.First.Level
    let densest = first.Densest(universe.Vertices, universe.Mass)
    let rows = float (if universe.Setup.IsMirrored then scenario.Samples / 2 else scenario.Samples)
    let besideSteps (time: float) = roundsOfStart + roundsOfRow * rows * time / universe.MaxTime

    let stepAt (epoch: Epoch) =
        let timeScale =
            StepSize.timeScale (3.0 * epoch.Hubble * epoch.Hubble) (densest / pown epoch.Growth 3) scenario.Lambda

        if scenario.Step.HasValue then
            scenario.Step.Value / scenario.Fineness
        elif epoch.Growth < 1.0 && timeScale < first.Longest * epoch.Growth then
            // A collapse ends before the cells are as large as the Hubble length.
            infinity
        else
            StepSize.automatic (first.Altitude * epoch.Growth) (timeScale / scenario.Fineness)

    let stepsUntil = Forecast.steps universe.Epochs stepAt

    /// The steps of the whole evolution, as FLRW foresees them.
    member _.Steps: float = stepsUntil universe.MaxTime

    /// The rounds from the beginning until a time, as FLRW foresees them.
    member _.Until(time: float) : float = besideSteps time + stepsUntil time

    /// The part of the work that is done when a stepper's slab has reached a time. Lumps shorten the step, which FLRW does not
    /// foresee. So the steps to come are taken to be as much shorter as the last one was.
    member _.Fraction(stepper: Stepper, time: float) : float =
        let at = stepper.Position
        let foreseen = stepsUntil at.Time - stepsUntil (at.Time - at.Step)
        let excess = if foreseen > 0.0 then min 10.0 (1.0 / foreseen) else 1.0
        let stepsBy (later: float) = at.Steps + excess * (stepsUntil later - stepsUntil at.Time)
        (besideSteps time + stepsBy time) / (besideSteps universe.MaxTime + stepsBy universe.MaxTime)
