/// The tent moves themselves, on slices that no scenario would give.
module Regge.Properties.TentProperties

open System
open System.Threading
open MathNet.Numerics.LinearAlgebra
open Xunit
open Regge
open Regge.Lattices
open Regge.Numerics
open Regge.Universes.Evolved
open Regge.Properties.Histories
open Regge.Properties.Evolutions

let internal copyOf (slice: Slice) : Slice =
    {
        Squared = Array.copy slice.Squared
        Momentum = Array.copy slice.Momentum
        Rate = Array.copy slice.Rate
        PoleMass = Array.copy slice.PoleMass
    }

let internal roundsOf (universe: Universe) (stars: Stars) =
    Rounds(Border stars, universe.Scenario.Lambda, universe.Shift, None, CancellationToken.None)

[<Check(40)>]
let ``a tent's Jacobian agrees with differences`` (seed: Fraction) (lambda: Fraction) (inBox: bool) =
    let universe, random = universeOf (lumpy seed lambda inBox), seed.Stream
    let group = seed.Of(universe.Stars.GroupsOf 0)
    let link, floor = group.Link, Floor group.Link
    let n, tent = link.SpokeCount, Tent(floor, link, 20.0 * universe.Scenario.Lambda)
    floor.Lay(group, 0, universe.First.Squared)
    let tau = 0.2 * sqrt floor.Spokes[0].[0]
    let k = Array.init n (fun _ -> tau * tau * (random.NextDouble() - 0.5) / 2.0)
    let sums, matrix = floor.Arena.Take n, floor.Arena.Take(n * n)

    let at (moved: int) (by: float) =
        for a in 0 .. n - 1 do
            tent.Products[a] <- Lanes.splat (k[a] + (if a = moved then by else 0.0))
            sums[a] <- Lanes.splat 0.0

        Assert.Equal(-1L, tent.Evaluate(link, Lanes.splat tau, sums).[0])
        Array.init n (fun a -> sums.Get(a, 0))

    let step = 1e-5 * tau * tau
    let differences = Array.init n (fun b -> Array.map2 (fun x y -> (x - y) / (2.0 * step)) (at b step) (at b -step))
    at 0 0.0 |> ignore
    tent.Differentiate(link, Lanes.splat tau, n, matrix)
    sameColumn 1e-7 (Array.concat differences) (Array.init (n * n) (fun i -> matrix.Get(i, 0)))

[<Check(20)>]
let ``flat space stays flat under any poles`` (seed: Fraction) =
    let random = seed.Stream
    let universe = universeOf (EvolvedScenario(Box = Box(4, 6, 4), Start = Start.Rates(0.0, 0.0, 0.0), MaxTime = 1.0))
    let slice, rounds = fst (universe.Begin()), roundsOf universe universe.Stars
    let edges = universe.Mesh.Edges.ToArray()

    for _ in 1..3 do
        for v in 0 .. universe.Mass.Length - 1 do
            rounds.Poles.Height[v] <- 0.002 + 0.018 * random.NextDouble()

        Assert.Equal(None, rounds.Round slice)
        Assert.All(slice.PoleMass, near 1e-14 0.0)

    // Each vertex has gone straight up in Minkowski space.
    slice.Squared
    |> Array.iteri (fun e s ->
        near
            1e-14
            (universe.First.Squared[e]
             - pown (rounds.Poles.Clock[edges[2 * e]] - rounds.Poles.Clock[edges[2 * e + 1]]) 2)
            s)

[<Check(10)>]
let ``with the geodesic shift a round is symplectic`` (seed: Fraction) (lambda: Fraction) (inBox: bool) =
    let universe, random = universeOf (lumpy seed lambda inBox), seed.Stream
    let rounds, count = roundsOf universe universe.Stars, universe.Mesh.EdgeCount

    let any () =
        Array.init count (fun e -> universe.First.Squared[e] * (random.NextDouble() - 0.5)),
        Array.init count (fun _ -> random.NextDouble() - 0.5)

    let pushed (ds: float[], dp: float[]) =
        let after (by: float) =
            let slice = fst (universe.Begin())
            ds |> Array.iteri (fun e x -> slice.Squared[e] <- slice.Squared[e] + by * x)
            dp |> Array.iteri (fun e x -> slice.Momentum[e] <- slice.Momentum[e] + by * x)
            rounds.Plan(0, 1, 0.03)
            Assert.Equal(None, rounds.Round slice)
            slice

        let more, less = after 1e-7, after -1e-7
        let slope = Array.map2 (fun a b -> (a - b) / 2e-7)
        slope more.Squared less.Squared, slope more.Momentum less.Momentum

    let terms (ds, dp) (ds', dp') = Array.append (Array.map2 (*) ds dp') (Array.map2 (fun a b -> -a * b) dp ds')
    let first, second = any (), any ()
    let later = terms (pushed first) (pushed second)
    near (1e-7 * Array.sumBy abs later) (Array.sum (terms first second)) (Array.sum later)

[<Check(10)>]
let ``a slab run backwards, with its classes reversed, returns its start``
    (seed: Fraction)
    (lambda: Fraction)
    (inBox: bool)
    =
    let universe = universeOf (lumpy seed lambda inBox)
    let stars, slice, steps = universe.Stars, fst (universe.Begin()), seed.Of [ 1; 2; 5 ]
    let reversed = Stars(stars.Complex, stars.Classes |> Array.map (fun own -> stars.ClassCount - 1 - own), false)
    Assert.True((roundsOf universe stars).Slab(slice, steps, 0.02, ignore).IsOk)
    Assert.True(abs (slice.Squared[0] / universe.First.Squared[0] - 1.0) > 1e-4)
    slice.Reverse()
    Assert.True((roundsOf universe reversed).Slab(slice, steps, 0.02, ignore).IsOk)
    slice.Reverse()
    sameColumn 1e-11 universe.First.Squared slice.Squared
    sameColumn 1e-9 (fst (universe.Begin())).Momentum slice.Momentum

[<Check(10)>]
let ``relabelling the vertices and cells changes no slab`` (seed: Fraction) (lambda: Fraction) (normal: bool) =
    let scenario, random = lumpy seed lambda true, seed.Stream
    scenario.Shift <- if normal then Shift.Normal else Shift.Geodesic
    let universe = universeOf scenario
    let old = universe.Stars.Complex
    let label = shuffled random [| 0 .. old.VertexCount - 1 |]

    let cells =
        old.Cells
        |> Array.chunkBySize 4
        |> shuffled random
        |> Array.collect (Array.map (Array.get label) >> shuffled random)

    let complex = Triangulation.ofCells old.VertexCount cells

    let pairs (of': Triangulation) (name: int -> int) =
        of'.Edges |> Array.chunkBySize 2 |> Array.map (Array.map name >> Array.sort)

    let oldEdge =
        let known = pairs old (Array.get label) in

        pairs complex id
        |> Array.map (fun pair -> Array.IndexOf(known |> Array.map List.ofArray, List.ofArray pair))

    let onEdges (values: float[]) = Array.map (Array.get values) oldEdge
    let expected = fst (universe.Begin())

    let actual =
        {
            Squared = onEdges expected.Squared
            Momentum = onEdges expected.Momentum
            Rate = onEdges expected.Rate
            PoleMass = Array.copy expected.PoleMass
        }

    let stars = Stars(complex, Array.permute (Array.get label) universe.Stars.Classes, false)

    Assert.True(
        (roundsOf universe universe.Stars).Slab(expected, 3, 0.03, ignore).IsOk
        && (roundsOf universe stars).Slab(actual, 3, 0.03, ignore).IsOk
    )

    sameColumn 1e-11 (onEdges expected.Squared) actual.Squared
    sameColumn 1e-9 (Array.permute (Array.get label) expected.PoleMass) actual.PoleMass

[<Check(6)>]
let ``every edge's equation holds on the skeleton, apart from what the normal shift drops``
    (seed: Fraction)
    (lambda: Fraction)
    (inBox: bool)
    (normal: bool)
    =
    let scenario = lumpy seed lambda inBox
    scenario.Shift <- if normal then Shift.Normal else Shift.Geodesic
    let report = get (Model.Audit scenario)
    Assert.InRange(report.Edge.Value, 0.0, 1e-9)

    // A pole's equation is not imposed. Over 40 cases its residual ran from 8·10⁻⁵ to 4.3·10⁻³ in the box, and from 5·10⁻⁶ to 1.2·10⁻⁴ on the sphere.
    Assert.InRange(report.Strut, (if inBox then 2e-5 else 1e-6), (if inBox then 8e-3 else 3e-4))
    Assert.All(report.Moments, (fun moment -> Assert.Equal(normal, moment.Shift.GetValueOrDefault() > 1e-7)))

[<Check(10)>]
let ``a box is a closed manifold, with no edge inside a class`` (x: Fraction) (y: Fraction) (z: Fraction) =
    let box = Box(x.Of [ 4; 6; 10 ], y.Of [ 4; 6 ], z.Of [ 4; 8 ])
    let mesh = Mesh.OfLayer(Layer box)
    let checkedMesh = get (Mesh.Create(mesh.Cells.ToArray()))

    Assert.Equal(
        (2 * int box.Cubes, 14 * int box.Cubes, 12 * int box.Cubes),
        (checkedMesh.VertexCount, checkedMesh.EdgeCount, checkedMesh.CellCount)
    )

    close 1e-12 (box.Cubes / pown (float box.X) 3) (Seq.sum (Seq.init mesh.CellCount mesh.BaseVolume))

    Assert.All(
        mesh.Edges.ToArray() |> Array.chunkBySize 2,
        (fun ends -> Assert.NotEqual(Boxes.classOf mesh.Layer.Value ends[0], Boxes.classOf mesh.Layer.Value ends[1]))
    )

[<Check(100)>]
let ``the vector logarithm is within 3 ulps`` (seed: Fraction) =
    let random = seed.Stream

    for _ in 1..2000 do
        // A power of two times a ratio near 1 has a logarithm that is known to full precision.
        let b, part, power =
            10.0 ** (200.0 * random.NextDouble() - 100.0),
            random.NextDouble() ** 9.0,
            random.Next(-40, 40) * random.Next 2

        let a = b + part * b
        let gap = (a - b) / b
        let expected = (2.0 * Math.Atanh(gap / (2.0 + gap)) + float power * log 2.0) / 2.0

        near
            (7e-16 * (abs expected + float (sign (abs power)) * 0.35))
            expected
            (Lanes.halfLogRatio (Lanes.splat (Math.ScaleB(a, power))) (Lanes.splat b)).[0]

[<Check(30)>]
let ``Householder's method solves systems whose first pivot is zero`` (seed: Fraction) (size: Fraction) =
    let random, order, arena = seed.Stream, size.Of [ 2..20 ], Arena()

    let a =
        CreateMatrix.Dense<float>(
            order,
            order,
            Func<int, int, float>(fun i j -> if i + j = 0 then 0.0 else random.NextDouble() - 0.5)
        )

    let x = CreateVector.Dense<float>(order, Func<int, float>(fun _ -> random.NextDouble()))
    let matrix, extra, rhs = arena.Take(order * order), arena.Take(2 * order), arena.Take order
    a.ToColumnMajorArray() |> Array.iteri (fun i value -> matrix[i] <- Lanes.splat value)
    (a * x).ToArray() |> Array.iteri (fun i value -> rhs[i] <- Lanes.splat value)
    Householder.factor order matrix extra
    Householder.solve order matrix extra rhs
    sameColumn (1e-14 * a.ConditionNumber()) (x.ToArray()) (Array.init order (fun i -> rhs.Get(i, 0)))
    GC.KeepAlive arena
