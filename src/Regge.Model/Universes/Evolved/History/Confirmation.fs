/// Where the margin gives no warning, slices are kept only if the same evolution with half the step confirms them.
module internal Regge.Universes.Evolved.Confirmation

open System.IO
open System.Threading
open Regge

/// Whether the edges at some vertex have grown by factors more than 2% apart. Unless they have, no mode of the lattice
/// can have put a length 1% wrong.
let private isDistorted (universe: Universe) (slice: Slice) : bool =
    let edges, count = universe.Stars.Complex.Edges, universe.Mass.Length
    let least, most = Array.create count infinity, Array.zeroCreate<float> count

    for k in 0 .. edges.Length - 1 do
        let growth = slice.Squared[k / 2] / universe.First.Squared[k / 2]
        least[edges[k]] <- min least[edges[k]] growth
        most[edges[k]] <- max most[edges[k]] growth

    universe.Vertices.TryFind(fun v -> most[v] > 1.02 * 1.02 * least[v]).IsSome

/// Whether an evolution that has stopped must be confirmed: after a move with no solution, and otherwise if the margin
/// has not guarded it or its step may have been unstable.
let isNeeded (universe: Universe) (stepper: Stepper) (ending: Ending) : bool =
    let isUnguarded = not stepper.IsGuarded || stepper.Position.LongSteps.AreUnstable

    stepper.Position.Time > 0.0
    && (ending = Ending.NoMove || (isUnguarded && isDistorted universe stepper.Current))

/// Whether two rows agree to 1%.
let private agree (universe: Universe) (first: Row) (second: Row) : bool =
    [ Column.Volume; Columns.shortest; Columns.longest ] @ universe.Setup.Matter.Confirmed
    |> List.forall (fun column -> abs (first[column.Name] - second[column.Name]) <= 0.01 * abs second[column.Name])

/// The first of some rows, at ascending times, that half the step does not confirm; None if it confirms them all.
let firstDoubtful
    (universe: Universe)
    (times: float[])
    (rows: Row[])
    (watch: float -> unit)
    (cancellation: CancellationToken)
    : int option =
    let finer = Stepper(universe, 2, cancellation)

    seq { 0 .. rows.Length - 1 }
    |> Seq.tryFind (fun i -> finer.AdvanceTo(times[i], watch).IsSome || not (agree universe rows[i] (finer.Row())))

/// Goes through the confirmed times again, and then in single steps towards the doubtful one. Returns a stepper at the
/// last slice that half the step confirms.
let lastConfirmed
    (universe: Universe)
    (confirmed: float[])
    (doubtful: float)
    (cancellation: CancellationToken)
    : Stepper =
    let replay (refinement: int) =
        let stepper = Stepper(universe, refinement, cancellation)
        confirmed |> Array.iter (fun time -> stepper.AdvanceTo(time, ignore) |> ignore)
        stepper

    let coarse, finer = replay 1, replay 2
    use kept = Universes.CheckpointBytes.scratchOf universe.NewScratch coarse.Save
    let mutable agreed = true
    coarse.BeCareful()

    while agreed do
        kept.Position <- 0L
        coarse.Save(new BinaryWriter(kept))

        agreed <-
            coarse.Position.Time < doubtful
            && coarse.Advance(doubtful, ignore).IsNone
            && finer.AdvanceTo(coarse.Position.Time, ignore).IsNone
            && agree universe (coarse.Row()) (finer.Row())

    kept.Position <- 0L
    coarse.Load(new BinaryReader(kept), 1)
    coarse
