namespace Regge.Checks

open System
open System.Collections.Generic
open System.Threading
open Regge
open Regge.Universes

/// One quantity at one time, from the strut equations alone and from all of Regge's equations.
[<Sealed>]
type Comparison internal (column: Column, byStruts: float, byAll: float) =
    member _.Column: Column = column
    member _.ByStruts: float = byStruts
    member _.ByAll: float = byAll

    /// The relative error of solving the strut equations alone.
    member _.Error: float = byStruts / byAll - 1.0

    /// The volume and the extreme edges.
    static member internal Of(struts: General.SliceSummary, all: Row) : Comparison list =
        [
            for column, value in
                [ Column.Volume, struts.Volume; Columns.shortest, struts.Shortest; Columns.longest, struts.Longest ] ->
                Comparison(column, value, all[column.Name])
        ]

/// The evolved model against exact solutions, and against the paper's method.
[<AbstractClass; Sealed>]
type EvolutionChecks =

    /// A mass of 1 on the 600-cell's vertices, and some more on the first.
    static member private OnVertices(extra: float) : GeneralMasses[] =
        [|
            GeneralMasses.All(Sites.Vertices, Amount.Total 1.0)
            GeneralMasses.Only(Sites.Vertices, [| 0 |], Amount.Total extra)
        |]

    /// The errors of five evolutions in boxes of n × 4 × 4 cubes, against the step 1/n. δt shrinks with the cubes.
    static member Orders(cancellation: CancellationToken) : IReadOnlyList<Convergence> =
        let solve (scenario: EvolvedScenario) = (Cases.solveUnless cancellation (Scenario.Evolved scenario)).End

        let slim (n: int) (step: float) (time: float) =
            EvolvedScenario(Box = Box(n, 4, 4), Step = step / float n, MaxTime = time, Samples = 2)

        let cubes = [| 8; 12; 16 |]

        let fit (name: string) (error: int -> float) =
            Convergence(name, cubes |> Array.map (fun n -> 1.0 / float n), Array.map (error >> abs) cubes)

        // The whole unit cube would hold a mass of 0.5, and expands at H = 2.
        let dust (lambda: float) (modes: Mode list) (time: float) (n: int) =
            let scenario, share = slim n 0.4 time, pown (4.0 / float n) 2
            scenario.Masses <- [| GeneralMasses.ModulatedDust(0.5 * share, modes) |]
            scenario.Hubble <- 2.0
            scenario.Lambda <- lambda
            (solve scenario).[Column.Volume.Name] / share

        let even (lambda: float) (n: int) = dust lambda [] 0.5 n / ExactSolutions.flatDust 0.5 2.0 lambda 0.5 - 1.0
        let plane = ExactSolutions.planeDust (fun x -> 4.0 * Math.PI * (1.0 + 0.2 * Double.CosPi(2.0 * x))) 2.0 1.0
        let rates = [| -0.0625; 0.09375; 0.1875 |]

        // The longest edges lie along z. The start sets the lattice's own modes ringing, so the worst of many rows is taken.
        let kasner (n: int) =
            let scenario = slim n 0.2 1.2
            scenario.Start <- Start.Rates(rates[0], rates[1], rates[2])
            scenario.Samples <- 13

            (Cases.solveUnless cancellation (Scenario.Evolved scenario)).Rows
            |> Seq.map (fun row ->
                abs (row[Columns.longest.Name] * float n / ExactSolutions.kasner rates 2 row[Column.Time.Name] - 1.0))
            |> Seq.max

        // Where the wave should pass through zero, what is left of it is the error in its phase.
        let wave (n: int) =
            let scenario, amplitude = slim n 0.25 1.25, 1e-6
            scenario.Start <- Start.Wave amplitude

            (pown ((solve scenario).[Columns.longest.Name] * float n) 2 - 1.0) / amplitude
            - abs (ExactSolutions.wave 1.25)

        [
            fit "Einstein–de Sitter: volume" (even 0.0)
            fit "ΛCDM: volume" (even 3.0)
            fit "Kasner: longest edge" kasner
            fit "wave: value at a zero" wave
            fit "plane dust: volume" (fun n -> dust 0.0 [ Mode(1, 0, 0, 0.2, 0.0) ] 1.0 n / plane - 1.0)
        ]

    /// The 600-cell with equal masses on its vertices: its volume at t = 0.4 less that of the paper's model, against δt.
    static member PaperLimit(cancellation: CancellationToken) : Convergence =
        let masses, steps = EvolutionChecks.OnVertices 0.0, [| 0.02; 0.01; 0.005 |]
        let exact = (fst (StrutHistory(masses, cancellation).At 0.4)).Volume

        let error (step: float) =
            let scenario = EvolvedScenario(Masses = masses, Step = step, MaxTime = 0.4, Samples = 3)
            (Cases.solveUnless cancellation (Scenario.Evolved scenario)).End[Column.Volume.Name] - exact

        Convergence("600-cell: volume less the paper's", steps, Array.map error steps)

    /// The volume and the extreme edges at a time, on the 600-cell with a mass of 1 on its vertices and `extra` more on one.
    static member HeavierMass(extra: float, time: float, cancellation: CancellationToken) : IReadOnlyList<Comparison> =
        let masses = EvolutionChecks.OnVertices extra
        let struts, _ = StrutHistory(masses, cancellation).At time
        let scenario = EvolvedScenario(Masses = masses, Step = 0.002, MaxTime = time, Samples = 3)
        let all = (Cases.solveUnless cancellation (Scenario.Evolved scenario)).End

        if all[Column.Time.Name] < time then
            invalidArg (nameof time) "the evolution ends before this time"

        Comparison.Of(struts, all)
