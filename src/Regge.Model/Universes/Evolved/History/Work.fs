/// How much work an evolution will take, counted in rounds of moves.
module internal Regge.Universes.Evolved.Work

/// Finding the first slice costs about this many rounds.
let private roundsOfStart = 15.0

/// A row's rates and measures cost about this many.
let private roundsOfRow = 6.0

/// The rounds from the beginning until any time. An automatic step follows the size of the cells, so most of an expanding
/// universe's work comes early.
let estimate (universe: Universe) : float -> float =
    let scenario, first = universe.Scenario, universe.FirstLevel
    let densest = first.Densest(universe.Part, universe.Mass)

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

    let steps = Forecast.steps universe.Epochs stepAt
    let rows = float (if universe.IsMirrored then scenario.Samples / 2 else scenario.Samples)
    fun time -> roundsOfStart + steps time + roundsOfRow * rows * time / universe.MaxTime
