/// Lays the tents that an evolution really makes on the skeleton, and measures their Regge equations there. Only the
/// squared lengths pass from one to the other.
module internal Regge.Checks.TentAudit

open System
open System.Collections.Generic
open MathNet.Numerics.LinearAlgebra
open Regge
open Regge.Geometry
open Regge.Universes.Evolved

/// Three rounds bury every edge that the second has made. Vertex v after r moves is 4v + r.
let private rounds = 3

/// The space-time round one vertex's world line, gathered move by move.
[<Sealed>]
type private WorldTube(universe: Universe, centre: int, cells: int[], slice: Slice) =
    let complex = universe.Stars.Complex
    let cornersOf (cell: int) = complex.Cells[4 * cell .. 4 * cell + 3]
    let edges = cells |> Array.collect (fun cell -> complex.CellEdges[6 * cell .. 6 * cell + 5]) |> Array.distinct
    let moves = Dictionary(dict [ for v in Array.collect cornersOf cells -> v, 0 ])
    let squared, simplices = Dictionary<int * int, float>(), ResizeArray<int[]>()
    let now (v: int) = 4 * v + moves[v]
    let mutable buried: (int * float)[] = [||]
    let mutable pole = 0.0

    let readEdges () =
        for edge in edges do
            squared[(now complex.Edges[2 * edge], now complex.Edges[2 * edge + 1])] <- slice.Squared[edge]

    do readEdges ()

    /// Takes in the moves of a class that have just been made.
    member _.Record(index: int, heights: float[], clocks: float[]) : unit =
        for v in moves.Keys |> Seq.filter (fun v -> universe.Stars.Classes[v] = index) |> Seq.toArray do
            for corners in cells |> Array.map cornersOf |> Array.filter (Array.contains v) do
                simplices.Add(Array.append (Array.map now corners) [| now v + 1 |])

            if v = centre then
                pole <- heights[v]

                buried <-
                    [|
                        for other in moves.Keys do
                            if other <> v then
                                now other, clocks[v] - heights[v] - clocks[other]
                    |]

            squared[(now v, now v + 1)] <- -(heights[v] * heights[v])
            moves[v] <- moves[v] + 1

        readEdges ()

    /// The relative residuals in the centre's last move: of its pole, of its spokes, and of its spokes apart from the
    /// three directions w in which the normal shift drops the equations.
    member _.Residuals() : float * float * float =
        let skeleton, foot = Skeleton(simplices, [], universe.Scenario.Lambda), now centre - 1
        let lengths = Lengths(fun a b -> squared[(a, b)])

        let equation (other: int) =
            skeleton.Equation(lengths.Varying(foot, other)) |> Result.defaultWith Fault.stop

        // The particle on the pole adds −8πMτ to the action.
        let ofPole, particle = equation (foot + 1), 4.0 * Math.PI * universe.Mass[centre] / pole
        let spokes = buried |> Array.map (fst >> equation)
        let sums, scales = CreateVector.DenseOfArray(spokes |> Array.map _.Sum), spokes |> Array.map _.Scale

        let largest (values: Vector<float>) =
            Array.map2 (fun sum scale -> abs sum / scale) (values.ToArray()) scales |> Array.max

        let modes = universe.Stars.ModesAt centre

        let weight (a: int) (i: int) =
            let other, lead = buried[a]
            modes[other / 4].[i] / (squared[(min foot other, max foot other)] + lead * lead)

        let dropped = CreateMatrix.Dense<float>(buried.Length, 3, Func<int, int, float> weight)

        abs (ofPole.Sum + particle) / (ofPole.Scale + abs particle),
        largest sums,
        largest (sums - dropped * dropped.QR().Solve sums)

/// Measures three rounds from a stepper's slice, which it leaves as it is. None if they have no solution.
let private measure (universe: Universe) (stepper: Stepper) (centres: int[]) (step: float) : AuditMoment option =
    let slice, stars = Slice.Empty universe.Stars.Complex, universe.Stars
    stepper.Current.CopyTo slice
    let around = Moments.cellsAt stars.Complex.Cells centres
    let tubes = centres |> Array.map (fun centre -> WorldTube(universe, centre, around[centre].ToArray(), slice))

    let move (round: int, index: int) =
        if index = 0 then
            stepper.Rounds.Plan(round, rounds, step)

        let solved = stepper.Rounds.MoveClass(index, slice).IsNone
        tubes |> Array.iter _.Record(index, stepper.Rounds.Poles.Height, stepper.Rounds.Poles.Clock)
        solved

    if List.allPairs [ 0 .. rounds - 1 ] [ 0 .. stars.ClassCount - 1 ] |> List.forall move then
        let poles, spokes, kept =
            tubes
            |> Array.Parallel.map (fun tube -> Fault.catch tube.Residuals)
            |> Array.map (Result.defaultWith Fault.stop)
            |> Array.unzip3

        let edge, shift = if universe.Shift = Shift.Geodesic then spokes, None else kept, Some(Array.max spokes)
        let largest (residuals: float[]) = { Value = Array.max residuals; Error = 0.0 }
        Some(AuditMoment(stepper.Position.Time, largest poles, Some(largest edge), None, None, shift))
    else
        None

/// Measures an even spread of vertices, and the lightest and the heaviest.
let run (scenario: EvolvedScenario) (options: SolveOptions) : Result<AuditReport, SolveError> =
    let progress =
        { new IProgress<float> with
            member _.Report fraction = options.Report(0.5 * fraction)
        }

    Universe.create scenario options.Cancellation
    |> Result.bind (fun universe ->
        Evolution(universe, SolveOptions(Progress = progress, Cancellation = options.Cancellation)).Run()
        |> Result.bind (fun solution ->
            let mass, duration = universe.Mass, (History solution).End[Column.Time.Name]
            let extremes = [| Array.IndexOf(mass, Array.min mass); Array.IndexOf(mass, Array.max mass) |]
            let centres = Array.append (Moments.spread mass.Length Moments.sample) extremes |> Array.distinct
            let stepper = Stepper(universe, 1, options.Cancellation)

            let at (fraction: float) =
                let watch (time: float) = options.Report(0.5 + 0.5 * time / duration)

                if duration > 0.0 && stepper.AdvanceTo(fraction * duration, watch).IsNone then
                    measure universe stepper centres stepper.Position.Step
                else
                    None

            match List.choose at Moments.fractions with
            | [] ->
                Error(
                    SolveError.NoSolution
                        $"""the history is too short to audit. {String.Join(" ", solution.Warnings)}"""
                )
            | moments -> Ok(AuditReport(moments, centres.Length, mass.Length, [], 1e-9))))
