/// Work on a slice sees only a part of it, and a border.
module Regge.Properties.PartProperties

open System.Threading
open System.Threading.Tasks
open Xunit
open Regge
open Regge.Lattices
open Regge.Universes.Evolved
open Regge.Properties.TentProperties

/// Two parts on two threads. Each has arrays for the whole box, and learns what the other has done only here.
type internal Meeting(border: int) =
    let barrier, offered = new Barrier 2, Array.zeroCreate<obj> 2

    member _.Swap<'T>(own: int, value: 'T) : 'T =
        offered[own] <- box value
        barrier.SignalAndWait()
        let other = unbox<'T> offered[1 - own]
        barrier.SignalAndWait()
        other

    /// `shareMoves` is made later, as it needs the matter.
    member this.Border(own: int, shareMoves: (Slice -> unit) ref) =
        { new IBorder with
            member _.Total mine = mine + this.Swap(own, mine)
            member _.Greatest mine = max mine (this.Swap(own, mine))
            member _.ShareMoves slice = shareMoves.Value slice

            member _.ShareVertices values =
                this.Swap(own, Array.copy values)
                |> Array.iteri (fun v x ->
                    if (v < border) = (own = 1) then
                        values[v] <- x)
        }

[<Fact>]
let ``two uneven parts make the same slab of particles, and measure it the same, as the whole slice`` () =
    let universe, border, span = universeOf (ParticleProperties.crossed 6 0.1 0.3 1.0), 144, 0.3
    let complex, meeting = universe.Stars.Complex, Meeting border

    let evolve (part: Part) (connect: Slice -> FreeDust -> unit) =
        let dust = FreeDust(universe.Mesh, part, 0.0, Particles.AtCentroids universe.Particles, true)
        let matter, slice = dust :> IMatter, universe.First()
        let rounds = Rounds(part, 0.0, Shift.Normal, matter, CancellationToken.None)
        Assert.Equal(None, matter.BeginSlab(slice, universe.FirstLevel, span, rounds.Poles.Lapse))
        connect slice dust
        Assert.True(rounds.Slab(slice, 8, span / 8.0, ignore).IsOk)
        let level = Level.measurer part slice.Squared slice.Rate
        matter.EndSlab(slice, level, span)

        slice.Squared,
        Array.append [| level.Volume; level.Margin; level.Densest(part, matter.Mass) |] (fst (matter.Observe slice))

    let evolvePart (own: int) =
        let first, count = if own = 0 then 0, border else border, complex.VertexCount - border
        let shareMoves = ref ignore

        evolve
            (Part(
                Stars(complex, universe.Stars.Classes, first, count, true, universe.Mesh.Box),
                meeting.Border(own, shareMoves)
            ))
            (fun slice dust ->
                let particles = dust.Lists.Listed
                let arrays = [| slice.Squared; slice.Momentum; slice.Rate; particles.State |]
                let known, knownCells = Array.map Array.copy arrays, Array.copy particles.Cell

                shareMoves.Value <-
                    fun _ ->
                        let theirs, theirCells =
                            meeting.Swap(own, (Array.map Array.copy arrays, Array.copy particles.Cell))

                        // Only the momentum of a link's side can have been changed by both.
                        for mine, other, before in Array.zip3 arrays theirs known do
                            for i in 0 .. mine.Length - 1 do
                                mine[i] <-
                                    if mine[i] = before[i] then other[i]
                                    elif other[i] = before[i] then mine[i]
                                    else mine[i] + other[i] - before[i]

                                before[i] <- mine[i]

                        for i in 0 .. particles.Count - 1 do
                            particles.Cell[i] <- particles.Cell[i] + theirCells[i] - knownCells[i]
                            knownCells[i] <- particles.Cell[i]

                        dust.Lists.List())

    let lengths, measures = evolve universe.Part (fun _ _ -> ())

    let parts =
        [|
            for own in 0..1 -> Task.Factory.StartNew((fun () -> evolvePart own), TaskCreationOptions.LongRunning)
        |]

    (Task.WhenAny parts).Result.Wait()

    for part in parts do
        sameColumn 1e-12 lengths (fst part.Result)
        Array.iter2 (close 1e-10) measures (snd part.Result)
