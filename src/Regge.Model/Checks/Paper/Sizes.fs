namespace Regge.Checks

open System
open System.Collections.Generic
open System.Threading
open MathNet.Numerics
open Regge
open Regge.Lattices

/// A closed lattice's size at time symmetry in four models, each over FLRW's of the same mass.
[<Sealed>]
type Radii internal (lattice: Lattice) =
    let sphere = Flrw.sphere 1.0 0.0
    let volume = (Cases.atRest (Cases.regular lattice Place.Cells Until.TimeSymmetry))["volume"]
    let corner, edge = BlackHoleLattice.radii lattice

    member _.Lattice: Lattice = lattice

    /// The radius of a 3-sphere of the Regge lattice's volume.
    member _.Regge: float = Math.Cbrt(volume / sphere.UnitVolume) / sphere.Source

    member val LindquistWheeler: float = (Flrw.lindquistWheeler sphere lattice.Cells).Source / sphere.Source

    /// ψ² of the exact lattice of black holes, at a cell's corner.
    member _.ExactAtCorner: float = corner

    /// The mean of that along an edge.
    member _.ExactAlongEdge: float = edge

/// Slices of time symmetry on the 600-cell subdivided by f, against exact ones. The steps are 1/f.
[<Sealed>]
type Refinement internal (cancellation: CancellationToken) =
    static let radius = 0.6
    static let dustFactors = [| 1; 2; 4; 6 |]
    static let ballFactors = [| 2; 4; 8 |]
    static let stepsOf (factors: int[]) = factors |> Array.map (fun f -> 1.0 / float f)

    let scenario (f: int) (masses: GeneralMasses) =
        let mesh = Mesh.OfLattice(Lattice.Named "600-cell")
        GeneralScenario(Mesh = mesh, Subdivide = f, Masses = [| masses |], Until = Until.TimeSymmetry)

    let dustError (f: int) =
        let sphere = Flrw.sphere 1.0 0.0
        let history = Cases.solveUnless cancellation (Scenario.General(scenario f (GeneralMasses.Dust 1.0)))
        1.0 - history.Start["volume"] / (sphere.UnitVolume * pown sphere.Source 3)

    let fitHoles (f: int) =
        let holes = Landmarks.ballCentres 8
        let balls = GeneralMasses.Balls(Centres.Regular 8, radius, Amount.Total 1.0)
        let mesh, phi = Cases.restSlice (scenario f balls) cancellation

        let ratios =
            [|
                for v in 0 .. mesh.VertexCount - 1 do
                    let x = mesh.Points[4 * v .. 4 * v + 3]

                    if holes |> Array.forall (fun hole -> Polytope.chord hole x > 1.05 * radius) then
                        exp (phi[v] / 2.0) / BlackHoleLattice.potential holes x
            |]

        let struct (mean, deviation) = Statistics.ArrayStatistics.MeanStandardDeviation ratios
        deviation / mean, mean * mean * BlackHoleLattice.massOfHoles holes

    let scatters, masses = ballFactors |> Array.map fitHoles |> Array.unzip

    /// The part of FLRW's volume that dust lacks.
    member val Dust: Convergence =
        Convergence("dust against FLRW", stepsOf dustFactors, Array.map dustError dustFactors)

    /// Eight balls of radius 0.6: the relative standard deviation of exp(φ/2)/ψ over the vertices beyond 1.05 radii.
    member _.Balls: Convergence = Convergence("eight balls against black holes", stepsOf ballFactors, scatters)

    /// At each step of Balls, the fitted black holes' mass over the balls' rest mass.
    member _.HoleMasses: IReadOnlyList<float> = masses
