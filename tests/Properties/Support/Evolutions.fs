/// The inner parts of an evolution.
module Regge.Properties.Evolutions

open System.Threading
open Xunit
open Regge
open Regge.Numerics
open Regge.Universes.Evolved

let internal universeOf (scenario: EvolvedScenario) =
    get (Preparation.universeOf (Setup.Of scenario) Peers.Alone CancellationToken.None)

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

/// Each particle is in one list, which is its cell's, and inside that cell.
let internal assertHoused (lists: CellLists) (vertices: int) =
    let particles, before, after = lists.Listed, Array.zeroCreate vertices, Array.zeroCreate vertices
    let names = Array.init particles.Count (fun i -> sqrt (float i + 2.0))
    lists.Deposit(Array.get names, before)
    lists.List()
    lists.Deposit(Array.get names, after)
    sameColumn 1e-13 after before
    close 1e-13 (Array.sum names) (Array.sum before)

    for own in Array.chunkBySize Particle.Size particles.State do
        Assert.True(Array.min own[..3] >= 0.0)
        near 1e-15 1.0 (Array.sum own[..3])

/// The universe of a box whose masses are replaced by some particles.
let internal universeWith (set: ParticleSet) (scenario: EvolvedScenario) =
    get (Preparation.ofParticles (Setup.Of scenario) set CancellationToken.None)
