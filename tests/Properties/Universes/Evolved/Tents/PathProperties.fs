/// Geodesics through tents, with velocities and poles that no scenario would give.
module Regge.Properties.PathProperties

open System
open System.Threading
open Xunit
open Regge
open Regge.Lattices
open Regge.Numerics
open Regge.Universes.Evolved
open Regge.Properties.Evolutions

/// Half of them start on a vertex, an edge or a face, and run along the lattice's own directions. So they stay in faces, and
/// hit hinges and poles exactly. One in four is light.
[<Check(8)>]
let ``in flat space a particle goes straight and ages as special relativity says, under any poles`` (seed: Fraction) =
    let random, box, count, duration = seed.Stream, Box(4, 6, 4), 400, 0.6
    let scenario = EvolvedScenario(Box = box, Matter = Matter.Particles, Masses = [], Hubble = 0.0, MaxTime = 1.0)
    let universe = universeOf scenario
    let complex, layer, sides = universe.Stars.Complex, universe.Mesh.Layer.Value, [| 1.0; 1.5; 1.0 |]
    let masses = Array.init count (fun i -> if i % 8 < 2 then 0.0 else 1e-40)

    let lists, cells =
        CellLists universe.Border,
        Array.init count (fun _ -> random.Next(if seed.Value < 0.5 then 3 else complex.CellCount))

    let momenta =
        Array.init count (fun i ->
            let part (_: int) =
                if i % 2 = 0 then float (random.Next(-1, 2)) else 4.0 * random.NextDouble() - 2.0

            Seq.initInfinite (fun _ -> Array.init 3 part) |> Seq.find (Array.exists ((<>) 0.0)))

    for i in 0 .. count - 1 do
        let weights =
            Array.init 4 (fun k ->
                if i % 2 = 1 then random.NextDouble()
                elif k = i / 2 % 4 then 1.0
                else float (random.Next 2))

        let corner (k: int) = complex.Cells[4 * cells[i] + k]
        let particle = lists.Listed.Add(cells[i], i, masses[i], weights |> Array.map (fun x -> x / Array.sum weights))

        for k in 0..3 do
            let along (axis: int) =
                momenta[i].[axis] * float (Boxes.gap layer (corner 0) (corner k) axis box.Counts[axis]) / 8.0

            particle.Set(Slot.Velocity + k, List.sumBy along [ 0..2 ])

    let placeOf (particle: Particle) = Flow.position layer complex particle |> fun x -> [| x.X; x.Y; x.Z |]
    let starts, slice = Array.map placeOf (inOrder lists), fst (universe.Begin())
    let rounds = Rounds(universe.Border, 0.0, Shift.Normal, Some lists.Lines, CancellationToken.None)

    for round in 1..20 do
        for v in 0 .. complex.VertexCount - 1 do
            let target = duration * (float round - (if round = 20 then 0.0 else 0.8 * random.NextDouble())) / 20.0
            rounds.Poles.Height[v] <- target - rounds.Poles.Clock[v]

        Assert.Equal(None, rounds.Round slice)

    assertHoused lists count

    for i, particle in Array.indexed (inOrder lists) do
        let energy = sqrt ((if masses[i] > 0.0 then 1.0 else 0.0) + Array.sumBy (fun p -> p * p) momenta[i])
        close 1e-10 (duration / energy) particle.Age

        let velocity = Flow.peculiar complex (slice.Squared, 0.0) particle |> Flow.alongAxes particle.Cell

        for axis, speed in List.indexed [ velocity.X; velocity.Y; velocity.Z ] do
            let missed =
                (placeOf particle).[axis] - starts[i].[axis] - momenta[i].[axis] / energy * duration / sides[axis]

            near 1e-10 (Math.Round missed) missed

            if masses[i] > 0.0 then
                near 1e-10 (momenta[i].[axis] / energy) speed

[<Check(30)>]
let ``a path run backwards through a curved tent returns`` (seed: Fraction) (inBox: bool) =
    let universe, random = universeOf (lumpy seed seed inBox), seed.Stream
    let group = seed.Of(universe.Stars.GroupsOf 0)
    let link, squared = group.Link, Array.copy universe.First.Squared
    let tau = 0.2 * sqrt squared[group.Star(0).Edge 0]
    let products = Array.init link.SpokeCount (fun _ -> tau * tau * (random.NextDouble() - 0.5) / 2.0)

    let pitch (product: int -> float) =
        let tent = Tent(Floor link, link, 0.0)
        tent.Floor.Lay(group, 0, squared)
        Array.init link.SpokeCount product |> Array.iteri (fun a k -> tent.Products[a] <- Lanes.splat k)
        Assert.Equal(-1L, tent.Evaluate(link, Lanes.splat tau, tent.Floor.Arena.Take link.SpokeCount).[0])
        tent

    // Upside down, the roof is the floor.
    let forwards = pitch (Array.get products)

    products
    |> Array.iteri (fun a k -> squared[group.Star(0).Edge a] <- squared[group.Star(0).Edge a] - tau * tau - 2.0 * k)

    let backwards, pull, pieces = pitch (fun a -> -products[a] - tau * tau), Pull.On (Arena()) link, ResizeArray()

    for _ in 1..100 do
        let x, u =
            Array.init 4 (fun k -> 1e-6 + pown (random.NextDouble()) (if k = 0 then 1 else 4)),
            (fun () -> 10.0 * tau * (random.NextDouble() - 0.5))

        let sum = Array.sum x

        let start =
            {
                Cell = random.Next link.CellCount
                X0 = x[0] / sum
                X1 = x[1] / sum
                X2 = x[2] / sum
                X3 = x[3] / sum
                U1 = u ()
                U2 = u ()
                U3 = u ()
                Age = 0.0
                Mass = 1.0
                Number = 0
            }

        let moved = [| start |]
        Assert.True(Path.carry (forwards, link, 0, pull, &moved[0], pieces))
        let there = moved[0]
        moved[0] <- { there with U1 = -there.U1; U2 = -there.U2; U3 = -there.U3; Age = 0.0 }
        Assert.True(Path.carry (backwards, link, 0, pull, &moved[0], null))
        let back = moved[0]
        Assert.Equal(start.Cell, back.Cell)
        sameColumn 1e-12 [| start.X0; start.X1; start.X2; start.X3 |] [| back.X0; back.X1; back.X2; back.X3 |]
        sameColumn 1e-11 [| start.U1; start.U2; start.U3; there.Age |] [| -back.U1; -back.U2; -back.U3; back.Age |]

    Assert.True(pieces.Count > 120, "many of the paths cross walls")
