namespace Regge.Optics

open System
open System.IO
open System.Threading
open Regge
open Regge.Numerics
open Regge.Universes
open Regge.Universes.Evolved

/// Follows an observer's beams back through an evolved box. The last few slabs that they have not yet crossed are evolved again from
/// a snapshot while their moves are logged, and then undone. So memory does not grow with the length of the history.
[<Sealed>]
type internal Lookback(universe: Universe, observer: BoxObserver, cancellation: CancellationToken) =
    let snapshots, redshifts = Snapshots universe.NewScratch, observer.Redshifts |> Seq.sort |> Seq.toArray
    let directions = Viewing.directions observer
    let position = { X = observer.Position[0]; Y = observer.Position[1]; Z = observer.Position[2] }

    /// When the most distant light set out, with a little to spare, if the history goes on as foreseen.
    let foreseenStart =
        defaultArg (SmoothPast(universe.Epochs, universe.MaxTime).TimeOf(1.02 * Array.last redshifts + 0.02)) 0.0

    let mutable spacing = Snapshots.LoggedRounds

    /// The rays after the last stretch that was undone: how many slabs lie before them, their beams, and their sightings.
    let mutable saved: byte[] = [||]

    /// The largest H l along the rays.
    let cellSize (smooth: SmoothPast) (last: Level) =
        let times = [ smooth.Now; defaultArg (smooth.TimeOf(Array.last redshifts)) 0.0 ]

        times
        |> List.map (fun time -> abs (smooth.Hubble time) * last.Longest / smooth.Stretch time)
        |> List.max

    /// A stepper at the first of the last slabs before `limit` that can be logged together. It leaves snapshots on its way there.
    let replay (spare: Lazy<Stepper>) (slabs: Slab[]) (limit: int) (watch: unit -> unit) =
        snapshots.DropFrom limit
        let stepper = if snapshots.Latest.IsSome then spare.Value else Stepper(universe, 1, cancellation)
        snapshots.Latest |> Option.iter (fun snapshot -> Snapshots.Restore(snapshot, stepper))
        let roundsFrom (first: int) = slabs[first .. limit - 1] |> Array.sumBy _.Rounds
        let isLogged (first: int) = first = limit - 1 || roundsFrom first <= Snapshots.LoggedRounds
        let apart = max Snapshots.LoggedRounds (roundsFrom stepper.Slabs.Length / float (snapshots.Free + 1))

        while not (isLogged stepper.Slabs.Length) do
            stepper.Repeat(slabs[stepper.Slabs.Length], watch)

            if snapshots.Free > 0 && not (isLogged stepper.Slabs.Length) then
                snapshots.Offer(stepper, apart) |> ignore

        stepper

    /// Makes some slabs again while their moves are logged. Returns the time at which each starts, and the matter's frame in it.
    let logged (log: MoveLog) (stepper: Stepper) (slabs: Slab[]) (watch: unit -> unit) : (float * SlabFrame)[] =
        let flow = ref (stepper.Matter.Flow stepper.Current)
        log.StartAt stepper.Current
        stepper.Rounds.Witness <- Some log.Record

        let frames =
            slabs
            |> Array.map (fun slab ->
                let start, atStart = stepper.Position.Time, flow.Value
                stepper.Repeat(slab, watch)
                flow.Value <- stepper.Matter.Flow stepper.Current
                let lapse = Array.copy stepper.Rounds.Poles.Lapse
                universe.Vertices.Share lapse
                start, SlabFrame(universe.Stars, slab, start, (atStart, flow.Value), lapse))

        stepper.Rounds.Witness <- None
        frames

    /// The time from which the evolution will be made again.
    member _.Start: float = foreseenStart

    /// Is shown each level slice of the evolution.
    member _.Follow(stepper: Stepper) : unit =
        let at, lastSlab =
            stepper.Position, stepper.Slabs |> Array.tryLast |> Option.fold (fun _ slab -> slab.Steps * slab.Step) 0.0

        if at.Time + 1.5 * lastSlab >= foreseenStart && at.Time < universe.MaxTime then
            spacing <- snapshots.Offer(stepper, spacing)

    /// A checkpoint keeps only the earliest snapshot, from which the others can be made again.
    member _.Saver() : BinaryWriter -> unit =
        let earliest, rays = snapshots.Earliest, saved

        fun writer ->
            writer.Write earliest.IsSome

            for { Bytes = bytes } in Option.toList earliest do
                Streams.inTurn universe.Part.Peers writer (fun own ->
                    CheckpointBytes.copy (CheckpointBytes.fromStart bytes).BaseStream bytes.Length own.BaseStream)

            CheckpointBytes.writeNumbers writer rays

    /// The snapshot may be of other processes, and is read through a stepper, whose slice is lost.
    member _.Load (stepper: Stepper) (reader: BinaryReader) : unit =
        if reader.ReadBoolean() then
            stepper.Load(reader, reader.ReadInt32())
            snapshots.Offer(stepper, spacing) |> ignore

        saved <- CheckpointBytes.readNumbers reader

    /// Looks back from a stepper's slice, which stays as it is. `report` is told the fraction done, and `checkpoint` when there is more to keep.
    member _.Run
        (last: Stepper, smooth: SmoothPast, report: float -> unit, checkpoint: unit -> unit)
        : BoxSky * (string * float) list * Warning list =
        let slabs, size = last.Slabs, cellSize smooth last.Level
        let beam = observer.Beam.GetValueOrDefault(Viewing.usualBeam size)

        let batch, sightings =
            Beams.Batch(float universe.Part.Cells.Total), Sightings(directions.Length, redshifts, smooth)

        let batches =
            directions
            |> Array.chunkBySize batch
            |> Array.map (fun some -> Beams(universe.Mesh, universe.Border, some, beam))

        let eachBeam (measure: Beams -> 'T[]) (take: Beams -> int -> int -> 'T -> unit) =
            for index, beams in Array.indexed batches do
                let found = measure beams
                Chunks.each found.Length (fun i -> take beams i (index * batch + i) found[i])

        let log, spare = MoveLog(universe.Stars, cancellation), lazy (Stepper(universe, 1, cancellation))
        let earliest = defaultArg (smooth.TimeOf(Array.last redshifts)) 0.0

        let roundsAfter (limit: int) =
            slabs[.. limit - 1] |> Array.sumBy (fun slab -> if slab.Finish > earliest then slab.Rounds else 0.0)

        let mutable limit = slabs.Length

        if saved.Length = 0 then
            let flow = last.Matter.Flow last.Current
            batches |> Array.iter _.Launch(position, last.Current.Squared, flow)
        else
            use reader = new BinaryReader(new MemoryStream(saved))
            limit <- reader.ReadInt32()
            batches |> Array.iter _.Load(reader)
            sightings.Load reader

        while limit > 0 && not sightings.AreComplete do
            let total, left, made = max 1.0 (roundsAfter slabs.Length), roundsAfter limit, ref 0.0

            let watch () =
                made.Value <- min Snapshots.LoggedRounds (made.Value + 0.5)
                report (min 1.0 ((total - left + made.Value) / total))

            let stepper = replay spare slabs limit watch
            let first = stepper.Slabs.Length
            let frames = logged log stepper slabs[first .. limit - 1] watch

            while limit > first && not sightings.AreComplete do
                limit <- limit - 1
                let time, frame = frames[limit - first]

                for round in int slabs[limit].Steps .. -1 .. 0 do
                    let sample (undone: int) =
                        let clocks = frame.Clocks(round, undone)
                        eachBeam _.Samples(frame, clocks, log.Squared) (fun _ _ i found -> sightings.Add(i, found))

                    log.Undo(batches |> Array.map _.Lists, sample)
                    batches |> Array.iter _.Unwrap()
                    watch ()

                eachBeam _.Sections(log.Squared) (fun beams own i section ->
                    sightings.Add(i, time, section, beams.Crossings(own, position)))

            let before, savers = limit, batches |> Array.map _.Saver()

            saved <-
                CheckpointBytes.bytesOf (fun writer ->
                    writer.Write before
                    savers |> Array.iter (fun save -> save writer)
                    sightings.Save writer)

            checkpoint ()

        SkyResult.sky observer (universe.Cosmic |> Option.map _.Cosmology) directions smooth sightings,
        SkyResult.numbers universe.Scenario (directions, beam) smooth sightings,
        Viewing.narrowBeam beam size
        @ SkyResult.warnings directions.Length (last.Level.Longest, smooth) sightings
