/// The means by which a large box saves time and memory change no result.
module Regge.Properties.EconomyProperties

open System
open System.IO
open System.Threading
open Xunit
open Regge
open Regge.Lattices
open Regge.Numerics
open Regge.Universes.Evolved
open Regge.Properties.Histories
open Regge.Properties.Evolutions

/// Cells so small beside the Hubble length that all the tents of a class are alike.
let weak (phase: float) = crossed 4 1e-4 phase 1.0

[<Check(3)>]
let ``a box's shared stars have each vertex's own edges and cells`` (seed: Fraction) =
    let side () = 4 + 2 * seed.Stream.Next 3
    let mesh = Mesh.OfLayer(Layer(Box(side (), 6, 8)))
    let complex, classes = mesh.Complex, Array.init mesh.VertexCount (Boxes.classOf mesh.Layer.Value)
    let seen = Array.zeroCreate mesh.VertexCount

    Stars(complex, classes, Subdomain.Of mesh.Layer.Value, true)
        .ForAll(fun group ->
            for star in Seq.init group.Count group.Star do
                let link = group.Link

                let joins (edge: int) (a: int, b: int) =
                    Assert.Equal((min a b, max a b), (complex.Edges[2 * edge], complex.Edges[2 * edge + 1]))

                seen[star.Centre] <- seen[star.Centre] + 1

                for a in 0 .. link.SpokeCount - 1 do
                    joins (star.Edge a) (star.Centre, star.Neighbour a)

                for side in 0 .. link.SideCount - 1 do
                    joins
                        (star.Edge(link.SpokeCount + side))
                        (star.Neighbour link.Ends[2 * side], star.Neighbour link.Ends[2 * side + 1])

                for k in 0 .. link.CellCount - 1 do
                    let cell, far = star.Cell k, [ for i in 0..2 -> star.Neighbour link.Corners[3 * k + i] ]

                    Assert.Equal<int>(
                        star.Centre :: far,
                        [
                            for i in [ cell.Centre; cell.First; cell.Second; cell.Third ] ->
                                complex.Cells[4 * cell.Index + i]
                        ]
                    ))

    Assert.All(seen, (fun count -> Assert.Equal(1, count)))

[<Check(4)>]
let ``moves with a shared linearisation are those with their own Jacobians`` (seed: Fraction) =
    let universe = universeOf (weak seed.Value)

    let slab (isShared: bool) =
        let slice, matter = universe.Begin()
        let lines, sides = matter.Free |> Option.map _.Lines, SideMomenta universe.Stars
        let rounds = Rounds(universe.Border, 0.0, Shift.Normal, lines, CancellationToken.None)
        let move = Move(universe.Stars.Largest, 0.0, Shift.Normal, lines)

        for round, index in List.allPairs [ 0..4 ] [ 0..3 ] do
            if index = 0 then
                rounds.Plan(round, 4, 0.4 * universe.First.Level.Altitude)

            let group = (universe.Stars.TypicalOf index).Value
            let shared = if isShared then Some (move.Linearise(group, slice, rounds.Poles)).Value else None

            let moveAlone parts =
                lock move (fun () -> Assert.Equal(-1, move.Run(parts, slice, rounds.Poles, shared)))

            sides.Move(index, slice, moveAlone, ignore)

        slice

    let own, shared = slab false, slab true
    Assert.NotEqual<float[]>(own.Momentum, shared.Momentum)
    sameColumn 1e-13 own.Squared shared.Squared
    Array.iter2 (near 1e-13) own.Momentum shared.Momentum

[<Fact>]
let ``a class of 8³ cubes has work for 32 threads at once`` () =
    let stars = (universeOf (EvolvedScenario(Box = Box 8, Samples = 2))).Stars

    for index in 0..3 do
        let groups = Collections.Concurrent.ConcurrentBag<int>()
        SideMomenta(stars).Move(index, Slice.Empty stars.Complex, (fun parts -> groups.Add parts.Group.Count), ignore)
        Assert.InRange(groups.Count, 32, 256)
        Assert.Equal(256, Seq.sum groups)

[<Check(30)>]
let ``the cores do each piece of work once`` (seed: Fraction) =
    let visits = Array.zeroCreate<int>(seed.Stream.Next 40)

    Chunks.run visits.Length (fun k ->
        Thread.SpinWait(if 2 * k < visits.Length then 0 else 3000)
        Interlocked.Increment &visits[k] |> ignore)

    Assert.All(visits, (fun count -> Assert.Equal(1, count)))

/// Each star leaves 1 on each of its sides.
[<Theory>]
[<InlineData(6)>]
[<InlineData(52)>]
let ``in one batch or in several, every part is added before its stage ends`` (cubes: int) =
    let mesh = Mesh.OfLayer(Layer(Box cubes))
    let classes = Array.init mesh.VertexCount (Boxes.classOf mesh.Layer.Value)
    let stars, slice = Stars(mesh.Complex, classes, Subdomain.Of mesh.Layer.Value, false), Slice.Empty mesh.Complex
    let sums, arena = ResizeArray<float>(), Arena()
    let ones = arena.Take 36
    [ 0..35 ] |> List.iter (fun side -> ones[side] <- Lanes.splat 1.0)
    Array.Clear slice.Momentum

    let leave (parts: SideParts) =
        for first in 0 .. Lanes.Lane.Count .. parts.Group.Count - 1 do
            parts.Put(first, ones)

    SideMomenta(stars).Move(0, slice, leave, (fun _ -> sums.Add(Array.sum slice.Momentum)))
    GC.KeepAlive arena
    Assert.Equal<float>([ 4.5 * float mesh.VertexCount; 9.0 * float mesh.VertexCount ], sums)
    Assert.Equal<float>([| 0.0; 2.0; 3.0 |], slice.Momentum |> Array.distinct |> Array.sort)

[<Fact>]
[<Trait("Category", "Slow")>]
let ``paths that meet walls are iterated to the end, in weak gravity and in strong`` () =
    for scenario in [ crossed 4 0.05 0.7 6.0; crossed 4 0.002 0.7 6.0 ] do
        Assert.InRange((get (Model.Solve scenario)).MaxResidual, 0.0, 1e-10)
        Assert.InRange((get (Model.Audit scenario)).Edge.Value, 0.0, 1e-9)

[<Fact>]
let ``a field's pieces are its values, also at minus t`` () =
    let count = 300_001
    let velocity = ParticleFields.fields true |> Array.last

    let fill first limit (into: float[]) = (Array.init (3 * (limit - first)) ((+) (3 * first) >> float)).CopyTo(into, 0)

    let joined (values: FieldValues) = values.Pieces |> Seq.map _.ToArray() |> Seq.toArray
    let pieces = joined (FieldValues(velocity, count, fill))
    Assert.True(pieces.Length > 1)
    Assert.True(Array.init (3 * count) float = Array.concat pieces)

    Assert.True(
        Array.init (3 * count) (fun i -> -float i) = Array.concat (joined (FieldValues(velocity, count, fill).Mirrored))
    )

[<Fact>]
let ``a checkpoint that is written to a stream in the middle of a slab resumes to the same bits`` () =
    let latest, kept, scratches = ref (Action<Stream> ignore), new MemoryStream(), ref 0

    let storage (checkpoint: Stream) =
        { new IStorage with
            member _.OnCheckpoint save = latest.Value <- save
            member _.OnCancelled() = ()
            member _.Checkpoint = checkpoint

            member _.NewScratch _ =
                scratches.Value <- scratches.Value + 1
                new MemoryStream()
        }

    let progress =
        { new IProgress<float> with
            member _.Report fraction =
                if fraction < 0.5 then
                    kept.SetLength 3L
                    latest.Value.Invoke kept
        }

    kept.Position <- 3L
    let plain = get (Model.Solve(weak 0.3))
    let watched = get (Model.Solve(weak 0.3, SolveOptions(Storage = storage null, Progress = progress)))
    Assert.Equal(1, scratches.Value)
    kept.Position <- 3L
    let recorder = FieldRecorder()
    let resumed = get (Model.Solve(weak 0.3, SolveOptions(Storage = storage kept, FieldObserver = recorder)))
    Assert.False(recorder.Slices.ContainsKey((0, "length")))

    for history in [ watched; resumed ] do
        Assert.All(plain.Columns, (fun column -> Assert.Equal<float>(plain.Column column, history.Column column)))
