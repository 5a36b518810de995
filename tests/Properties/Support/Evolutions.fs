/// The inner parts of an evolution.
module Regge.Properties.Evolutions

open System.Threading
open Xunit
open Regge
open Regge.Universes.Evolved

let internal universeOf (scenario: EvolvedScenario) =
    get (Preparation.universeOf (Setup.Of scenario) CancellationToken.None)

/// Uneven masses in motion, with Λ, on a box or on a mesh whose vertices differ in valence.
let lumpy (seed: Fraction) (lambda: Fraction) (inBox: bool) =
    let random = seed.Stream

    let scenario =
        if inBox then
            EvolvedScenario(Box = Box 4, Masses = [ uneven random Sites.Vertices 128 0.3 ])
        else
            let masses = [ GeneralMasses.Dust 1.0; uneven random Sites.Vertices 48 0.02 ]
            EvolvedScenario(Mesh = Mesh.OfLattice tetrahedral[1], Subdivide = 2, Masses = masses, Hubble = 0.3)

    scenario.Lambda <- lambda.Between(-0.5, 0.5)
    scenario.MaxTime <- 0.1
    scenario.Shift <- Shift.Geodesic
    scenario

/// The particles of one process, in the order of their numbers.
let internal inOrder (lists: CellLists) = lists.List(fun _ -> id) |> Array.sortBy _.Number

/// Each of so many particles is in one cell, and inside it. What a cell's blocks have to spare is zero.
let internal assertHoused (lists: CellLists) (count: int) =
    let particles, held = inOrder lists, lists.Listed
    Assert.Equal<int>([| 0 .. count - 1 |], particles |> Array.map _.Number)

    for particle in particles do
        let weights = [| for corner in 0..3 -> particle.Place corner |]
        Assert.True(Array.min weights >= 0.0)
        near 1e-15 1.0 (Array.sum weights)

    for cell in 0 .. held.Cells.Length - 1 do
        for spare in held.Count cell .. Slot.lengthOf (held.Count cell) / Slot.Size - 1 do
            Assert.All([ 0 .. Slot.Size - 1 ], (fun slot -> Assert.Equal(0.0, held.At(cell, spare).Get slot)))

/// The universe of a box whose masses are replaced by some particles.
let internal universeWith (set: ParticleSet) (scenario: EvolvedScenario) =
    get (Preparation.ofParticles (Setup.Of scenario) set CancellationToken.None)
