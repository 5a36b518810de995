/// All the ways to start.
module internal Regge.Universes.Evolved.Sources

open Regge
open Regge.Universes

/// The first that a scenario asks for is taken.
let private all: Source list =
    [
        GivenGeometry.source
        GivenMetric.source
        GivenParticles.source
        LagrangianStart.source
        SpectrumInMasses.source
    ]

/// A scenario that asks for none starts from its own masses.
let dataOf (setup: Setup) (loading: Loading) : Result<InitialData, SolveError> =
    all
    |> List.tryPick (fun source -> source setup loading)
    |> Option.defaultValue (Ok InitialData.Masses)
