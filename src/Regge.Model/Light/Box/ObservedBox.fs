namespace Regge.Optics

open Regge
open Regge.Universes
open Regge.Universes.Evolved

/// An evolved model with an observer. It adds light to that model, which knows nothing of it.
[<Sealed>]
type internal ObservedBox(evolved: EvolvedModel, observer: BoxObserver) =
    let dark, setup = evolved :> IModel, evolved.Setup
    let cosmology = Option.ofObj setup.Scenario.Cosmology

    /// Adds what light needs to a box's cost. docs/speed.md says how the memory was measured.
    let withLight (cost: Cost) =
        let cubes, beams, redshifts = cost.Cells / 12.0, Viewing.beamCount observer, float observer.Redshifts.Count

        // The log of moves, and a second slice to make them again.
        let ofLog = 1.34e4 * cubes + 1e2 * cost.Particles

        // Five rays and their copy; a beam's share of the fits and figures at each redshift; and scratch space for the beams that go together.
        let ofBeams = beams * (1.1e3 + 5e2 * redshifts) + 1.2e4 * min beams (float (Beams.Batch cost.Cells))

        // A slice is saved every twenty steps or so. A beam is in two checkpoints, and has a line of rays.csv and a pixel at each redshift.
        let onDisk =
            min (float SavedSlices.Most) (cost.Steps / 20.0) * Estimate.Disk.slice cubes cost.Particles
            + beams * (1.44e3 + 4.5e2 * redshifts)

        cost.Plus(ofLog + ofBeams, onDisk, Viewing.wrapped observer cosmology)

    interface IModel with
        member _.Check() = dark.Check() |> Viewing.check setup.Scenario observer
        member _.CheckOnMesh() = dark.CheckOnMesh()
        member _.Layout = SkyResult.layout cosmology.IsSome observer dark.Layout
        member _.Cost = Option.map withLight dark.Cost

        member _.Solve options =
            evolved.Solve(options, (fun universe -> Some(Lookback(universe, observer, options.Cancellation))))

        member _.Counterparts history = dark.Counterparts history
