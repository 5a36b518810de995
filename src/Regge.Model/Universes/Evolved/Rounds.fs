namespace Regge.Universes.Evolved

open System.Threading
open Regge
open Regge.Lattices
open Regge.Numerics

/// Moves every vertex, class by class. The moves of one class share no unknown, so they run together.
[<Sealed>]
type internal Rounds(stars: Stars, lambda: float, shift: Shift, cancellation: CancellationToken) =
    let moves = new ThreadLocal<Move>((fun () -> Move(stars.Largest, lambda, shift)), trackAllValues = true)
    let clocks, heights = Array.zeroCreate<float> stars.Classes.Length, Array.zeroCreate<float> stars.Classes.Length

    /// Each vertex's t, counted from the last level slice.
    member _.Clocks: float[] = clocks

    /// The proper time of each vertex's next pole.
    member _.Heights: float[] = heights

    /// Moves one class. Returns the least vertex at which that has failed, after which the slice is of no use.
    member _.MoveClass(index: int, slice: Slice) : int option =
        cancellation.ThrowIfCancellationRequested()
        let stuck = ref None

        stars.ForClass(
            index,
            fun group ->
                let vertex = moves.Value.Run(group, slice, clocks, heights)

                if vertex >= 0 then
                    lock stuck (fun () -> stuck.Value <- Some(min vertex (defaultArg stuck.Value vertex)))
        )

        stuck.Value

    /// Moves each class in turn.
    member this.Round(slice: Slice) : int option =
        seq { 0 .. stars.ClassCount - 1 } |> Seq.tryPick (fun index -> this.MoveClass(index, slice))

    /// Sets the poles for a round of a slab. With f = (class + ½)/K, round 0 has the heights f δt, which staggers the
    /// classes; the last has (1 − f) δt, which levels them; and those between have δt.
    member _.Plan(round: int, steps: int, step: float) : unit =
        let classes, share = stars.Classes, 1.0 / float stars.ClassCount

        if round = 0 then
            System.Array.Clear clocks

        if round <= 1 || round = steps then
            Chunks.each heights.Length (fun v ->
                let f = (float classes[v] + 0.5) * share

                heights[v] <-
                    step
                    * (if round = 0 then f
                       elif round = steps then 1.0 - f
                       else 1.0))

    /// Goes from one level slice to the next in some steps, telling `watch` the part that is done. Returns the largest
    /// residual, or the vertex that has no move.
    member this.Slab(slice: Slice, steps: int, step: float, watch: float -> unit) : Result<float, int> =
        let stuck =
            seq { 0..steps }
            |> Seq.tryPick (fun round ->
                watch (float round / float (steps + 1))
                this.Plan(round, steps, step)
                this.Round slice)

        let residual = moves.Values |> Seq.fold (fun most move -> max most (move.TakeResidual())) 0.0
        stuck |> Option.fold (fun _ -> Error) (Ok residual)
