/// Even dust on the cells of a cosmological box, which shows the lattice's own error. It repeats itself every two cubes, so a box of 4³ cubes of the
/// same size does for the whole, at a small part of the cost.
module internal Regge.Universes.Evolved.EvenDust

open System.Threading
open Regge

/// The fewest cubes along a side of a box.
let private smallest = Box 4

/// Its side over that of the whole box.
let side (box: CosmicBox) : float = float smallest.X / float box.Cubes

/// Every process makes all of it.
let universeOf (universe: Universe, box: CosmicBox) (cancellation: CancellationToken) : Universe option =
    let scenario, mass = universe.Scenario.Copy(), smallest.Cubes / box.Box.Cubes * universe.TotalMass
    scenario.Cosmology <- null
    scenario.Geometry <- null
    scenario.Observer <- null
    scenario.Box <- smallest
    scenario.Masses <- [| GeneralMasses.Dust mass |]
    scenario.Softening <- Softening.Off

    // The lattice's error depends on where the particles are in their cells, so these lie as the box's own do at home.
    match box.Particles with
    | Some along ->
        let own = int (System.Math.Round(float (along * smallest.X) / float box.Cubes))
        Preparation.ofParticles (Setup.Of scenario) (LagrangianStart.grid own mass) cancellation
    | None -> Preparation.universeOf (Setup.Of scenario) cancellation
    |> Result.toOption
