namespace Regge.Optics

open System
open System.IO
open System.Threading
open Regge
open Regge.Numerics
open Regge.Universes
open Regge.Universes.Evolved

/// Follows the beams of the observers back through an evolved box, in one pass. The last few slabs that they have not yet crossed are evolved
/// again from a saved slice while their moves are logged, and then undone. So memory does not grow with the length of the history.
[<Sealed>]
type internal Lookback(universe: Universe, observer: BoxObserver, cancellation: CancellationToken) =
    let slices = SavedSlices universe.NewScratch

    /// When the most distant light set out, with a little to spare, if the history goes on as foreseen.
    let foreseenStart =
        let furthest = Seq.max observer.Redshifts
        defaultArg (LightCone(universe.Epochs, universe.MaxTime).TimeOf(1.02 * furthest + 0.02)) 0.0

    let mutable spacing = SavedSlices.LoggedRounds

    /// The rays after the last stretch that was undone: how many slabs lie before them, their beams, and their sightings.
    let mutable saved: byte[] = [||]

    /// A stepper at the first of the last slabs before `limit` that can be logged together. It saves slices on its way there.
    let replay (spare: Lazy<Stepper>) (slabs: Slab[]) (limit: int) (watch: unit -> unit) =
        slices.DropFrom limit
        let stepper = if slices.Latest.IsSome then spare.Value else Stepper(universe, 1, cancellation)
        slices.Latest |> Option.iter (fun latest -> SavedSlices.Restore(latest, stepper))
        let roundsFrom (first: int) = slabs[first .. limit - 1] |> Array.sumBy _.Rounds
        let isLogged (first: int) = first = limit - 1 || roundsFrom first <= SavedSlices.LoggedRounds
        let apart = max SavedSlices.LoggedRounds (roundsFrom stepper.Slabs.Length / float (slices.Free + 1))

        while not (isLogged stepper.Slabs.Length) do
            stepper.Repeat(slabs[stepper.Slabs.Length], watch)

            if slices.Free > 0 && not (isLogged stepper.Slabs.Length) then
                slices.Offer(stepper, apart) |> ignore

        stepper

    /// Makes some slabs again while their moves are logged. Returns the time at which each starts, and the matter's frame in it.
    let logged (log: MoveLog) (stepper: Stepper) (slabs: Slab[]) (watch: unit -> unit) : (float * SlabFrame)[] =
        let flow = ref (stepper.Matter.Flow stepper.Current)
        log.StartAt stepper.Current
        stepper.Rounds.OnClassMoved <- Some log.Record

        let frames =
            slabs
            |> Array.map (fun slab ->
                let start, atStart = stepper.Position.Time, flow.Value
                stepper.Repeat(slab, watch)
                flow.Value <- stepper.Matter.Flow stepper.Current
                let lapse = Array.copy stepper.Rounds.Poles.Lapse
                universe.Vertices.Share lapse
                start, SlabFrame(universe.Stars, slab, start, (atStart, flow.Value), lapse))

        stepper.Rounds.OnClassMoved <- None
        frames

    /// After a start that is not from masses, the smooth universe is the one with the box's own volume.
    let lightCone (solution: Solution) (now: float) =
        let epochOf (row: Row) =
            let growth = Math.Cbrt(row[Column.Volume.Name] / universe.First.Level.Volume)
            { Time = row[Column.Time.Name]; Growth = growth; Hubble = row[Columns.hubble.Name] }

        let isForeseen = universe.Scenario.Start.GivesMatter || solution.Rows.Length < 2

        LightCone(
            (if isForeseen then
                 universe.Epochs
             else
                 (History solution).Rows |> Seq.map epochOf |> Seq.toArray),
            now
        )

    /// Carries the beams back through one slab that is in the log, to the level slice at its start.
    let undo (log: MoveLog) (beams: ObserverBeams) (slab: Slab) (start: float, frame: SlabFrame) (watch: unit -> unit) =
        let lines = beams.Lines

        for round in int slab.Steps .. -1 .. 0 do
            log.Undo(lines, (fun undone -> beams.Sample(frame, frame.Clocks(round, undone), log.Squared)))

            beams.Unwrap()
            watch ()

        beams.Measure(start, log.Squared)

    /// Starts the beams, or takes them up where a checkpoint has left them. Returns how many slabs lie before them.
    let launch (last: Stepper) (beams: ObserverBeams) =
        if saved.Length = 0 then
            let flow = last.Matter.Flow last.Current
            beams.Launch flow
            last.Slabs.Length
        else
            use reader = new BinaryReader(new MemoryStream(saved))
            let limit = reader.ReadInt32()
            beams.Load reader
            limit

    /// Goes back from a stepper's slice until every beam has seen all that it can.
    member _.Trace(last: Stepper, beams: ObserverBeams, report: float -> unit, checkpoint: unit -> unit) : Survey =
        let slabs = last.Slabs
        let log, spare = MoveLog(universe.Stars, cancellation), lazy (Stepper(universe, 1, cancellation))

        let roundsAfter (limit: int) =
            slabs[.. limit - 1]
            |> Array.sumBy (fun slab -> if slab.Finish > beams.Earliest then slab.Rounds else 0.0)

        let mutable limit = launch last beams

        while limit > 0 && not beams.AreComplete do
            let total, left, made = max 1.0 (roundsAfter slabs.Length), roundsAfter limit, ref 0.0

            let watch () =
                made.Value <- min SavedSlices.LoggedRounds (made.Value + 0.5)
                report (min 1.0 ((total - left + made.Value) / total))

            let stepper = replay spare slabs limit watch
            let first = stepper.Slabs.Length
            let frames = logged log stepper slabs[first .. limit - 1] watch

            while limit > first && not beams.AreComplete do
                limit <- limit - 1
                undo log beams slabs[limit] frames[limit - first] watch

            let before, save = limit, beams.Saver()

            saved <-
                CheckpointBytes.bytesOf (fun writer ->
                    writer.Write before
                    save writer)

            checkpoint ()

        beams.Survey

    /// The same observers in even dust that makes the same slabs, as far as the spread of H₀ needs. They stand as they do in their own cells.
    member private _.InEvenDust(box: CosmicBox, slabs: Slab[], beam: float) : Survey option =
        let alike, origin = observer.Copy(), universe.Mesh.Layer.Value.Origin
        let placed (x: Triple) = Flow.wrapped (x.Plus(-1.0, origin).Times(1.0 / EvenDust.side box))
        alike.Count <- Nullable()
        alike.Positions <- [| for x in Array.map placed (Viewing.positions observer) -> [| x.X; x.Y; x.Z |] |]
        alike.Redshifts <- HubbleSpread.depths observer
        alike.Beam <- beam

        EvenDust.universeOf (universe, box) cancellation
        |> Option.bind (fun even ->
            let stepper, back = Stepper(even, 1, cancellation), Lookback(even, alike, cancellation)

            let isMade (slab: Slab) =
                (back :> IRetrace).Follow stepper
                (stepper.Make(slab, ignore)).IsNone

            if Array.forall isMade slabs then
                Some(
                    back.Trace(
                        stepper,
                        ObserverBeams(even, alike, stepper, LightCone(even.Epochs, stepper.Position.Time)),
                        ignore,
                        ignore
                    )
                )
            else
                None)

    interface IRetrace with
        member _.Identity =
            [|
                yield! observer.Redshifts
                observer.Beam.GetValueOrDefault()
                (if observer.Frame.IsCmb then 1.0 else 0.0)
                for vectors in [ Viewing.positions observer; Viewing.directions observer ] do
                    CheckpointBytes.digest (vectors |> Array.collect (fun n -> [| n.X; n.Y; n.Z |]))
            |]

        member _.Start = foreseenStart

        member _.Follow stepper =
            let at, lastSlab = stepper.Position, stepper.Slabs |> Array.tryLast |> Option.fold (fun _ -> _.Span) 0.0

            if at.Time + 1.5 * lastSlab >= foreseenStart && at.Time < universe.MaxTime then
                spacing <- slices.Offer(stepper, spacing)

        /// A checkpoint keeps only the earliest slice, from which the others can be made again.
        member _.Saver() =
            let earliest, rays = slices.Earliest, saved

            fun writer ->
                writer.Write earliest.IsSome

                for { Bytes = bytes } in Option.toList earliest do
                    Streams.inTurn universe.Subdomain.Peers writer (fun own ->
                        CheckpointBytes.copy (CheckpointBytes.fromStart bytes).BaseStream bytes.Length own.BaseStream)

                CheckpointBytes.writeNumbers writer rays

        /// That slice may be of other processes, and so is read through the stepper.
        member _.Load(stepper, reader) =
            if reader.ReadBoolean() then
                stepper.Load(reader, reader.ReadInt32())
                slices.Offer(stepper, spacing) |> ignore

            saved <- CheckpointBytes.readNumbers reader

        member this.Run(last, solution, report, checkpoint) =
            let beams, slabs =
                ObserverBeams(universe, observer, last, lightCone solution last.Position.Time), last.Slabs

            let even =
                universe.Subdomain.Peers.Meanwhile(fun () ->
                    universe.Setup.Cosmic
                    |> Option.filter (fun _ ->
                        beams.Survey.Positions.Length > 1 && (HubbleSpread.depths observer).Length > 0)
                    |> Option.bind (fun box -> this.InEvenDust(box, slabs, beams.Survey.Beam)))

            let survey = this.Trace(last, beams, report, checkpoint)
            SkyResult.addTo solution survey (even.GetAwaiter().GetResult())
