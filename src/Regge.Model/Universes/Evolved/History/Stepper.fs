namespace Regge.Universes.Evolved

open System
open System.IO
open System.Threading
open Regge
open Regge.Numerics
open Regge.Universes

/// Takes a universe from level slice to level slice, with `refinement` steps for each that the scenario asks for.
[<Sealed>]
type internal Stepper(universe: Universe, refinement: int, cancellation: CancellationToken) =
    let scenario, (current, matter) = universe.Scenario, universe.Begin()

    let rounds =
        Rounds(universe.Border, scenario.Lambda, universe.Shift, matter.Free |> Option.map _.Lines, cancellation)

    let kicks =
        [
            for particles in Option.toList matter.Free do
                let target =
                    {
                        Setup = universe.Setup
                        Mesh = universe.Mesh
                        Stars = universe.Stars
                        Particles = particles
                        Mass = matter.Mass
                    }

                yield! Kicks.all |> List.choose (fun create -> create target)
        ]

    let backup = Backup(universe.Subdomain, current, matter, kicks, universe.NewScratch)
    let mutable level = universe.First.Level
    let mutable position = Unchecked.defaultof<Position>
    let slabs = ResizeArray<Slab>()
    let isGuarded = level.Margin > Stepper.LeastMargin

    let timeScale () =
        StepSize.timeScale level.ExtrinsicSquared (level.Densest(universe.Vertices, matter.Mass)) scenario.Lambda
        / scenario.Fineness

    let kicked () = { Slice = current; Level = level; Number = slabs.Count }

    let halfKick (slab: Slab) =
        for kick in kicks do
            kick.Apply(kicked (), slab.Span / 2.0)

    /// The longest slab that the kicks allow.
    let longestSlab () =
        let at, scale = kicked (), timeScale ()
        kicks |> List.fold (fun least kick -> min least (kick.LongestSlab(at, scale))) infinity

    let automaticStep () = StepSize.automatic level.Altitude (timeScale ())

    /// Whether a span is too short for the lapse to even out the expansion in it.
    let isShort (span: float) = span < universe.Setup.Matter.ShortestSlab * automaticStep ()

    /// How many of some equal steps make the next slab.
    let stepsOfSlab (count: float) (step: float) =
        if position.Time < position.CarefulUntil then
            1.0
        elif kicks.IsEmpty && scenario.Step.HasValue then
            count
        elif kicks.IsEmpty then
            min count (StepSize.stepsOfSlab refinement position.Steps (timeScale () / step))
        elif scenario.Step.HasValue && universe.Setup.Cosmic.IsNone then
            // On a finer mesh the kicks must be renewed more often too, so a slab keeps the steps that the scenario gives it.
            let interval =
                (if universe.Setup.IsMirrored then 2.0 else 1.0) * universe.MaxTime / float (scenario.Samples - 1)

            min
                (StepSize.stepsWithin count (longestSlab () / step))
                (float refinement * max 1.0 (ceil (interval / scenario.Step.Value - 1e-9)))
        else
            StepSize.stepsWithin count (longestSlab () / step)

    /// Makes a slab. Returns the slice that it reaches, and its largest residual.
    let trySlab (slab: Slab) (watch: float -> unit) : Result<Level * float, Obstacle> =
        backup.BeforeChange()

        match
            matter.BeginSlab(current, (if isShort slab.Span then automaticStep () else slab.Span), rounds.Poles.Lapse)
        with
        | Some obstacle -> Error obstacle
        | None ->
            halfKick slab
            rounds.Slab(current, int slab.Steps, slab.Step, watch) |> Result.mapError Obstacle.NoMove
        |> Result.bind (fun residual ->
            let next = universe.First.Measure current.Squared current.Rate

            if isGuarded && next.Margin <= Stepper.LeastMargin then
                Error(Obstacle.Margin next.Weakest)
            else
                Ok(next, residual))

    let keepSlab ({ Steps = steps; Step = step; Finish = finish } as slab: Slab) (next: Level, residual: float) =
        slabs.Add slab
        let altitudes = level.Altitude, next.Altitude
        let longest = max position.LongestSlab (steps * step / (timeScale () * scenario.Fineness))
        matter.EndSlab()
        level <- next
        halfKick slab
        backup.Accept()

        position <-
            { position with
                Time = finish
                Step = step
                Steps = position.Steps + steps
                Residual = max position.Residual residual
                LongestSlab = longest
                LongSteps =
                    if scenario.Step.HasValue then
                        LongSteps.add position.Time step altitudes position.LongSteps
                    else
                        position.LongSteps
            }

    /// Besides gravitons the lattice has modes that oscillate within a few steps. They are stable while the mesh is
    /// Delaunay. Beyond that they grow fast, although the moves still solve and the masses show nothing.
    static member LeastMargin: float = 0.01

    /// Whether the margin can warn of trouble. A subdivided polytope starts below the limit, and evolves well.
    member _.IsGuarded: bool = isGuarded

    member _.Current: Slice = current
    member _.Matter: IMatter = matter
    member _.Position: Position = position

    /// The slabs so far, with which the history can be made again.
    member _.Slabs: Slab[] = slabs.ToArray()

    member _.Rounds: Rounds = rounds

    /// The current slice, with the rates of its last moves.
    member _.Level: Level = level

    /// The current slice, as some level has measured it.
    member _.Snapshot(measured: Level) : Snapshot =
        {
            Time = position.Time
            Slice = current
            Level = measured
            Matter = matter
            Densities = Snapshot.densities universe matter.Mass measured
        }

    /// Its row, with the rates of the last moves.
    member this.Row() : Row = Observables.rowOf universe (this.Snapshot level)

    /// Writes what this process owns.
    member _.Save(writer: BinaryWriter) : unit =
        CheckpointBytes.writeNumbers writer [| position |]
        CheckpointBytes.writeNumbers writer (slabs.ToArray())
        backup.Save writer

    /// Reads what some processes have saved, one after another.
    member _.Load(reader: BinaryReader, processes: int) : unit =
        backup.Load(fun readOne ->
            for _ in 1..processes do
                position <- Array.exactlyOne (CheckpointBytes.readNumbers<Position> reader)
                slabs.Clear()
                slabs.AddRange(CheckpointBytes.readNumbers<Slab> reader)
                readOne reader)

        level <- universe.First.Measure current.Squared current.Rate

    member _.BeCareful() : unit = position <- { position with CarefulUntil = infinity }

    member _.WantedStep: float =
        if scenario.Step.HasValue then
            scenario.Step.Value / scenario.Fineness
        else
            min (automaticStep ()) (longestSlab ())

    member _.IsShort(span: float) : bool = isShort span

    /// Another stepper at the same slice.
    member this.Copy() : Stepper =
        let other = Stepper(universe, refinement, cancellation)
        use saved = CheckpointBytes.scratchOf universe.NewScratch this.Save
        other.Load(CheckpointBytes.fromStart saved, 1)
        other

    /// How many equal steps lead to a time.
    member this.StepsTo(target: float) : float =
        float refinement * max 1.0 (ceil ((target - position.Time) / this.WantedStep - 1e-9))

    /// Makes a slab from the current slice, and tells `watch` each time that it reaches. If that fails, the slice stays.
    member _.Make(slab: Slab, watch: float -> unit) : Obstacle option =
        let start = position.Time

        match trySlab slab (fun part -> watch (start + part * (slab.Finish - start))) with
        | Error obstacle ->
            backup.Restore()
            Some obstacle
        | Ok reached ->
            keepSlab slab reached
            None

    /// Does something that moves the current slice and its matter, and then puts them back.
    member _.Try(experiment: Slice -> 'T) : 'T =
        backup.BeforeChange()
        let result = experiment current
        backup.Restore()
        result

    /// Makes a slab that has been made from this slice before. `watch` is called for each round.
    member this.Repeat(slab: Slab, watch: unit -> unit) : unit =
        if this.Make(slab, (fun _ -> watch ())).IsSome then
            invalidOp "a slab has come out differently the second time"

    /// Tries one slab towards a time. After a slab that fails, the next call starts on the same in single steps. If a single step
    /// fails, the obstacle is returned.
    member this.Advance(target: float, watch: float -> unit) : Obstacle option =
        let start, count = position.Time, this.StepsTo target
        let step = (target - start) / count
        let wanted = stepsOfSlab count step

        let steps =
            if isNull scenario.Observer then
                wanted
            else
                StepSize.stepsForLight wanted (abs level.Hubble * step)

        let slab =
            {
                Steps = steps
                Step = step
                Finish = if steps = count then target else start + steps * step
            }

        if position.Steps + steps > float (refinement * (Limits.Steps + Limits.Samples)) then
            raise (
                NotConvergedException
                    $"the limit of {Limits.Steps} steps was reached at t = {start:G6}. Set a nearer max_time"
            )

        match this.Make(slab, watch) with
        | Some _ when steps > 1.0 ->
            position <- { position with CarefulUntil = slab.Finish }
            None
        | obstacle -> obstacle

    /// Advances to a time, or as far as it can.
    member this.AdvanceTo(target: float, watch: float -> unit) : Obstacle option =
        let mutable obstacle = None

        while obstacle.IsNone && position.Time < target do
            obstacle <- this.Advance(target, watch)

        obstacle

    /// Writes ṡ on the current slice, by the proper time along its normal. It is the central difference of a quarter of a
    /// step forwards, and of the same with the momenta reversed. If either has no move, the rates are those of the last moves.
    member this.FindRates(step: float, rates: float[]) : unit =
        let quarter = (if isShort step && not scenario.Step.HasValue then automaticStep () else step) / 4.0
        Array.Fill(rounds.Poles.Lapse, 1.0)

        let forwards (slice: Slice) =
            let isMade = rounds.Slab(slice, 1, quarter, ignore).IsOk
            slice.Squared.CopyTo(rates, 0)
            isMade

        let backwards (slice: Slice) =
            slice.Reverse()
            matter.Reverse()
            let isMade = rounds.Slab(slice, 1, quarter, ignore).IsOk
            Chunks.each rates.Length (fun edge -> rates[edge] <- (rates[edge] - slice.Squared[edge]) / (2.0 * quarter))
            isMade

        if not (this.Try forwards && this.Try backwards) then
            current.Rate.CopyTo(rates, 0)
