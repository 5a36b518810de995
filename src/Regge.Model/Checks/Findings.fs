namespace Regge.Checks

open System
open System.Threading
open MathNet.Numerics
open Regge
open Regge.Lattices
open Regge.Universes

/// A closed lattice's size at time symmetry in four models, each over FLRW's of the same mass.
type internal Radii = { Regge: float; LindquistWheeler: float; ExactAtCorner: float; ExactAlongEdge: float }

/// A slice with eight balls against the exact lattice of black holes, over the vertices beyond 1.05 radii.
type internal HoleFit =
    {
        /// The relative standard deviation of exp(φ/2)/ψ.
        Scatter: float
        /// The fitted holes' mass over the balls' rest mass.
        MassRatio: float
    }

/// The measurements behind the report that need more than a history's rows.
module internal Findings =

    let private sphere = Counterparts.flrw Lattice.All[0] 1.0 0.0

    /// The volume of closed FLRW dust of mass 1 at its largest.
    let flrwVolume () : float = sphere.UnitVolume * pown sphere.Source 3

    let private orFail (result: Result<'T, SolveError>) : 'T =
        result |> Result.defaultWith (fun error -> invalidOp (error.ToString()))

    /// `volume` is the Regge lattice's at time symmetry, with a mass of 1.
    let radii (lattice: Lattice) (volume: float) : Radii =
        let corner, edge = Counterparts.exactLattice lattice

        {
            Regge = Math.Cbrt(volume / flrwVolume ())
            LindquistWheeler = (Counterparts.lindquistWheeler sphere lattice.Cells).Source / sphere.Source
            ExactAtCorner = corner
            ExactAlongEdge = edge
        }

    /// The power p in y ∝ xᵖ, by least squares on the logarithms.
    let exponent (x: float[]) (y: float[]) : float =
        let struct (_, slope) = Fit.Line(Array.map log x, Array.map (abs >> log) y)
        slope

    let private restSlice (scenario: GeneralScenario) (cancellation: CancellationToken) : Mesh * float[] =
        let problem = General.Problem.Create(scenario, cancellation) |> orFail
        let slice = problem.FindRest() |> orFail
        problem.Loaded.Mesh, problem.Export({ Length = slice.Scale; Hubble = 1.0 }, { Phi = slice.Phi; Y = 0.0 })

    /// Eight balls of radius 0.6 and total mass 1, on the 600-cell subdivided by f.
    let eightBalls (f: int) (cancellation: CancellationToken) : HoleFit =
        let radius, holes = 0.6, Landmarks.ballCentres 8
        let balls = GeneralMasses.Balls(Centres.Regular 8, radius, Amount.Total 1.0)

        let mesh, phi =
            restSlice
                (GeneralScenario(Mesh = Mesh.OfLattice(Lattice.Named "600-cell"), Subdivide = f, Masses = [| balls |]))
                cancellation

        let ratios =
            [|
                for v in 0 .. mesh.VertexCount - 1 do
                    let x = mesh.Points[4 * v .. 4 * v + 3]

                    if holes |> Array.forall (fun hole -> Polytope.chord hole x > 1.05 * radius) then
                        exp (phi[v] / 2.0) / Counterparts.potential holes x
            |]

        let struct (mean, deviation) = Statistics.ArrayStatistics.MeanStandardDeviation ratios
        { Scatter = deviation / mean; MassRatio = mean * mean * Counterparts.massOfHoles holes }

    /// How many different edge lengths a scenario's slice of time symmetry has.
    let distinctLengths (scenario: GeneralScenario) : int =
        let mesh, phi = restSlice scenario CancellationToken.None
        let edges = mesh.Complex.Edges

        let lengths =
            mesh.Lengths
            |> Array.mapi (fun e l -> l * exp ((phi[edges[2 * e]] + phi[edges[2 * e + 1]]) / 2.0))
            |> Array.sort

        1 + (lengths |> Array.pairwise |> Array.filter (fun (a, b) -> b - a > 1e-8 * b)).Length

    /// How far the five centres in the 600-cell are from being equally spaced cells' centres, as a chord.
    let fiveCentresError () : float =
        let five, cells = Landmarks.ballCentres 5, Landmarks.ballCentres 600

        let chords =
            [
                for i in 0..4 do
                    for j in 0 .. i - 1 -> Polytope.chord five[i] five[j]
            ]

        let offCentre = five |> Array.map (fun centre -> cells |> Array.map (Polytope.chord centre) |> Array.min)
        max (List.max chords - List.min chords) (Array.max offCentre)

    /// The rate in a column over l̇ at first order, just beside time symmetry where both vanish.
    let rateRatio (change: float) (column: string) : float =
        let half = Perturbed.FirstOrder.solve change Until.NullStruts
        let row = Row(half.Columns, fst (half.Row(1e-7 * half.Duration)))
        row[column] / row["l_dot"]

    /// The full-order 5-cell at l̇₁ = 0.9, with the apex E at a given place in the order of the vertices.
    let reordered (scenario: PerturbedScenario) (apex: int) : AuditMoment =
        let _, lengths, time = Audit.perturbedHistory scenario
        Audit.measure (Audit.perturbedProbes scenario apex) (Moments.perturbed apex lengths time)

    /// A control: the regular 5-cell at l̇ = 0.9, audited with its acceleration and its mass multiplied by factors.
    let withPlantedError (acceleration: float) (mass: float) : AuditMoment =
        let duration, lengths, time = Audit.perturbedHistory (PerturbedScenario(Perturbation = 0.0))
        let l = lengths >> snd
        let tangent t = l time + 0.9 * (t - time)
        let wrong t = tangent t + acceleration * (l t - tangent t)
        let claimed = RegularScenario(Masses = [| RegularMasses(Place.Cells, Amount.Total mass) |])
        Audit.measure (Audit.regularProbes claimed id) (Moments.regular wrong duration time)
