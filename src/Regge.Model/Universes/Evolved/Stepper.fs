namespace Regge.Universes.Evolved

open System
open System.Threading
open Regge
open Regge.Numerics

/// Why an evolution cannot go on, and at which vertex.
[<RequireQualifiedAccess>]
type internal Obstacle =
    /// One more step takes the margin to its limit.
    | Margin of vertex: int
    | NoMove of vertex: int
    /// The same evolution with half the step comes out differently.
    | Unconfirmed

/// Where an evolution stands, apart from its slice. It holds only doubles, as a checkpoint stores its bytes.
[<Struct>]
type internal Position =
    {
        Time: float
        /// The last δt; 0 before the first.
        Step: float
        Steps: float
        /// Until this time each slab has one step, as a longer one has failed.
        CarefulUntil: float
        /// The largest residual so far.
        Residual: float
        LongSteps: LongSteps
    }

/// Takes a universe from level slice to level slice, with `refinement` steps for each that the scenario asks for.
[<Sealed>]
type internal Stepper(universe: Universe, refinement: int, cancellation: CancellationToken) =
    let scenario, complex = universe.Scenario, universe.Stars.Complex
    let rounds = Rounds(universe.Stars, scenario.Lambda, universe.Shift, cancellation)
    let mutable current = universe.First()
    let mutable spare = Slice.Empty complex
    let mutable level = universe.FirstLevel
    let isGuarded = level.Margin > Stepper.LeastMargin

    let mutable position =
        {
            Time = 0.0
            Step = 0.0
            Steps = 0.0
            CarefulUntil = 0.0
            Residual = 0.0
            LongSteps = LongSteps.None
        }

    let timeScale () =
        StepSize.timeScale level.ExtrinsicSquared (Forecast.densest universe.Mass level) scenario.Lambda
        / scenario.Fineness

    /// An automatic step is chosen afresh after eight, as each slab costs one round more than its steps. But cells that
    /// are far smaller than the Hubble length keep one Courant number for thousands of steps, and equal slabs then
    /// resonate with some vibration of the lattice. So the slabs of a long evolution grow, as far as its time scale allows.
    let stepsOfSlab (step: float) =
        max (8.0 * float refinement) (floor (min (position.Steps / 64.0) (StepSize.longestSlab (timeScale ()) / step)))

    /// Besides gravitons the lattice has modes that oscillate within a few steps. They are stable while the mesh is
    /// Delaunay. Beyond that they grow fast, although the moves still solve and the masses show nothing.
    static member LeastMargin: float = 0.01

    /// Whether the margin can warn of trouble. A subdivided polytope starts below the limit, and evolves well.
    member _.IsGuarded: bool = isGuarded

    member _.Current: Slice = current
    member _.Position: Position = position
    member _.Rounds: Rounds = rounds

    /// The current slice, with the rates of its last moves.
    member _.Level: Level = level

    /// Goes on from a position, whose slice has been read into Current.
    member _.Restore(stored: Position) : unit =
        position <- stored
        level <- universe.Measure current.Squared current.Rate

    member _.BeCareful() : unit = position <- { position with CarefulUntil = infinity }

    member _.WantedStep: float =
        if scenario.Step.HasValue then
            scenario.Step.Value / scenario.Fineness
        else
            StepSize.automatic level.Altitude (timeScale ())

    /// How many equal steps lead to a time.
    member this.StepsTo(target: float) : float =
        float refinement * max 1.0 (ceil ((target - position.Time) / this.WantedStep - 1e-9))

    /// Tries one slab towards a time, and tells `watch` each time that it reaches. After a slab that fails, the next
    /// call starts on the same in single steps. If a single step fails, the slice stays and the obstacle is returned.
    member this.Advance(target: float, watch: float -> unit) : Obstacle option =
        let start, count = position.Time, this.StepsTo target
        let step = (target - start) / count

        let steps =
            if start < position.CarefulUntil then 1.0
            elif scenario.Step.HasValue then count
            else min count (stepsOfSlab step)

        let finish = if steps = count then target else start + steps * step

        if position.Steps + steps > float (refinement * (Limits.Steps + Limits.Samples)) then
            raise (
                NotConvergedException
                    $"the limit of {Limits.Steps} steps was reached at t = {start:G6}. Set a nearer max_time"
            )

        current.CopyTo spare

        let reached =
            rounds.Slab(spare, int steps, step, (fun part -> watch (start + part * (finish - start))))
            |> Result.mapError Obstacle.NoMove
            |> Result.bind (fun residual ->
                let next = universe.Measure spare.Squared spare.Rate

                if isGuarded && next.Margin <= Stepper.LeastMargin then
                    Error(Obstacle.Margin next.Weakest)
                else
                    Ok(next, residual))

        match reached with
        | Ok(next, residual) ->
            let old = current
            current <- spare
            spare <- old

            position <-
                { position with
                    Time = finish
                    Step = step
                    Steps = position.Steps + steps
                    Residual = max position.Residual residual
                    LongSteps =
                        if scenario.Step.HasValue then
                            LongSteps.add start step (level.Altitude, next.Altitude) position.LongSteps
                        else
                            position.LongSteps
                }

            level <- next
            None
        | Error _ when steps > 1.0 ->
            position <- { position with CarefulUntil = finish }
            None
        | Error obstacle -> Some obstacle

    /// Advances to a time, or as far as it can.
    member this.AdvanceTo(target: float, watch: float -> unit) : Obstacle option =
        let mutable obstacle = None

        while obstacle.IsNone && position.Time < target do
            obstacle <- this.Advance(target, watch)

        obstacle

    /// Writes ṡ on the current slice: the central difference of a quarter of a step forwards, and of the same with the
    /// momenta reversed. If either has no move, the rates are those of the last moves.
    member _.FindRates(step: float, rates: float[]) : unit =
        let quarter = step / 4.0

        let probe (backwards: bool) =
            current.CopyTo spare

            if backwards then
                spare.Reverse()

            rounds.Slab(spare, 1, quarter, ignore).IsOk

        let forwards = probe false
        spare.Squared.CopyTo(rates, 0)

        if forwards && probe true then
            let earlier = spare.Squared
            Chunks.each rates.Length (fun edge -> rates[edge] <- (rates[edge] - earlier[edge]) / (2.0 * quarter))
        else
            current.Rate.CopyTo(rates, 0)
