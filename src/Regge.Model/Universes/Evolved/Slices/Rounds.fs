namespace Regge.Universes.Evolved

open System.Threading
open Regge
open Regge.Numerics

/// Moves every vertex of a subdomain, class by class. The moves of one class share no unknown, so they run together.
[<Sealed>]
type internal Rounds
    (border: Border, lambda: float, shift: Shift, lines: WorldLines option, cancellation: CancellationToken) =
    let stars, count, peers = border.Stars, border.Stars.Classes.Length, border.Stars.Subdomain.Peers
    let sides = SideMomenta stars

    let moves = new ThreadLocal<Move>((fun () -> Move(stars.Largest, lambda, shift, lines)), trackAllValues = true)

    let poles =
        {
            Clock = Array.zeroCreate count
            Height = Array.zeroCreate count
            Lapse = Array.create count 1.0
        }

    member _.Poles: Poles = poles

    /// If it is set, this is told of each class that has been moved.
    member val OnClassMoved: (int * Slice * Poles -> unit) option = None with get, set

    /// Moves one class. Returns the least vertex at which that has failed, after which the slice is of no use.
    member this.MoveClass(index: int, slice: Slice) : int option =
        cancellation.ThrowIfCancellationRequested()
        let unmoved = ref infinity

        let linearised =
            Linearised.ofFirst peers (stars.TypicalOf index) (fun group -> moves.Value.Linearise(group, slice, poles))

        let move (parts: SideParts) =
            let vertex = moves.Value.Run(parts, slice, poles, linearised)

            if vertex >= 0 then
                lock unmoved (fun () ->
                    unmoved.Value <- min (float (stars.Subdomain.Vertices.NumberOf vertex)) unmoved.Value)

        sides.Move(index, slice, move, (fun stage -> border.ShareEdges(stage, slice)))
        lines |> Option.iter _.News.Exchange()
        border.AdvanceClocks(index, poles)
        this.OnClassMoved |> Option.iter (fun notify -> notify (index, slice, poles))
        let least = peers.Least unmoved.Value
        if least < infinity then Some(int least) else None

    /// Moves each class in turn.
    member this.Round(slice: Slice) : int option =
        seq { 0 .. stars.ClassCount - 1 } |> Seq.tryPick (fun index -> this.MoveClass(index, slice))

    /// f = (class + ½)/K, the part of a step by which a class is ahead within a slab.
    static member Stagger(index: int, classCount: int) : float = (float index + 0.5) * (1.0 / float classCount)

    /// Sets the poles for a round of a slab. Round 0 has the heights f δt, which staggers the
    /// classes; the last has (1 − f) δt, which levels them; and those between have δt.
    member _.Plan(round: int, steps: int, step: float) : unit =
        let classes = stars.Classes

        if round = 0 then
            System.Array.Clear poles.Clock

        if round <= 1 || round = steps then
            Chunks.each count (fun v ->
                let f = Rounds.Stagger(classes[v], stars.ClassCount)

                poles.Height[v] <-
                    step
                    * (if round = 0 then f
                       elif round = steps then 1.0 - f
                       else 1.0))

    /// Goes from one level slice to the next in some steps, telling `watch` the fraction that is done. Returns the largest
    /// residual, or the vertex that has no move.
    member this.Slab(slice: Slice, steps: int, step: float, watch: float -> unit) : Result<float, int> =
        let unmoved =
            seq { 0..steps }
            |> Seq.tryPick (fun round ->
                watch (float round / float (steps + 1))
                this.Plan(round, steps, step)
                this.Round slice)

        let residual = moves.Values |> Seq.fold (fun most move -> max most (move.TakeResidual())) 0.0
        unmoved |> Option.fold (fun _ -> Error) (Ok(peers.Greatest residual))
