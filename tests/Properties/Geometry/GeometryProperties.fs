module Regge.Properties.GeometryProperties

open System
open Xunit
open Regge
open Regge.Geometry

/// The interval between two points (x, y, z, t).
let interval (a: float[]) (b: float[]) =
    Array.map2 (-) a b |> Array.mapi (fun k d -> if k = 3 then -d * d else d * d) |> Array.sum

let between (points: float[][]) = Lengths(fun u v -> interval points[u] points[v])

let jitter (random: Random) (size: float) (point: float list) =
    [| for x in point -> x + size * (random.NextDouble() - 0.5) |]

let boost (rapidity: float) (p: float[]) =
    [|
        p[0] * cosh rapidity + p[3] * sinh rapidity
        p[1]
        p[2]
        p[0] * sinh rapidity + p[3] * cosh rapidity
    |]

/// A tetrahedron with an apex far enough in time to make hinges of both kinds.
let simplexPoints (random: Random) =
    [|
        [ 0.0; 0.0; 0.0; 0.0 ]
        [ 1.0; 0.0; 0.0; 0.0 ]
        [ 0.0; 1.0; 0.0; 0.0 ]
        [ 0.0; 0.0; 1.0; 0.0 ]
        [ 0.2; 0.2; 0.2; 2.0 ]
    |]
    |> Array.map (jitter random 0.3)

/// The hinge 0-1-2 and a ring of vertices round it, keeping clear of the light cone.
let hingePoints (timeLike: bool) (turns: int) (random: Random) =
    let place (along: float * float) (across: float * float) =
        jitter
            random
            0.04
            (if timeLike then
                 [ fst across; snd across; fst along; snd along ]
             else
                 [ fst across; fst along; snd along; snd across ])

    let ring =
        [ 0 .. 4 * turns - 1 ]
        |> List.map (fun k -> Math.PI / 2.0 * float k + 0.5 * (random.NextDouble() - 0.5))

    [|
        for along in [ 0.0, 0.0; 1.0, 0.0; 0.3, 2.5 ] do
            place along (0.0, 0.0)
        for angle in ring do
            place (0.4, 0.5) (cos angle, sin angle)
    |]

let hinge = [| 0; 1; 2 |]
let ringOf (count: int) = [ for k in 0 .. count - 1 -> [| 0; 1; 2; 3 + k; 3 + (k + 1) % count |] ]

/// Squared lengths of points, with one edge of the ring changed so that the hinge is curved.
let curved (points: float[][]) (u: int) (v: int) =
    interval points[u] points[v] + (if u + v = 7 && abs (u - v) = 1 then 0.2 else 0.0)

[<Check(200)>]
let ``Schläfli's identity holds over time-like and space-like hinges together`` (seed: Fraction) (edge: Fraction) =
    let u, v =
        edge.Of
            [
                for u in 0..4 do
                    for v in 0 .. u - 1 -> u, v
            ]

    let lengths, simplex = (between (simplexPoints seed.Stream)).Varying(u, v), [| 0..4 |]
    let wedges = SimplexFormulas.hinges simplex |> List.map (fun h -> h, get (Simplex.Wedge(lengths, simplex, h)))
    let terms = wedges |> List.map (fun (h, wedge) -> (get (Simplex.Area(lengths, h))).Value * wedge.Angle.Slope)
    Assert.Equal(2, wedges |> List.distinctBy (snd >> _.IsBoost) |> List.length)
    near (1e-11 * List.sumBy abs terms) 0.0 (List.sum terms)

[<Check(100)>]
let ``a simplex's volume is that of its points`` (seed: Fraction) =
    let points = simplexPoints seed.Stream

    let edges =
        MathNet.Numerics.LinearAlgebra.CreateMatrix.DenseOfRowArrays(
            points[1..] |> Array.map (Array.map2 (-) points[0])
        )

    close 1e-12 (abs (edges.Determinant()) / 24.0) (get (Simplex.Volume(between points, [| 0..4 |]))).Value

[<Check(200)>]
let ``points of Minkowski space give no deficit`` (timeLike: bool) (seed: Fraction) (rapidity: Fraction) =
    let points = hingePoints timeLike 1 seed.Stream |> Array.map (boost (rapidity.Between(0.0, 2.0)))
    Assert.Equal(timeLike, (get (Simplex.SquaredArea(between points, hinge))).Value < 0.0)
    near 1e-11 0.0 (get (Skeleton(ringOf 4).Deficit(between points, hinge))).Value

[<Check(100)>]
let ``relabelling, boosting and rescaling keep a deficit``
    (timeLike: bool)
    (seed: Fraction)
    (rapidity: Fraction)
    (size: Fraction)
    =
    let points = hingePoints timeLike 1 seed.Stream
    let original = Lengths(fun u v -> curved points u v)
    let deficit = (get (Skeleton(ringOf 4).Deficit(original, hinge))).Value
    let label, scale = shuffled seed.Stream [| 0..6 |], 10.0 ** size.Between(-20.0, 20.0)
    let moved = points |> Array.map (boost (rapidity.Between(-1.5, 1.5)))
    let lengths = Lengths(fun u v -> scale * curved moved (Array.IndexOf(label, u)) (Array.IndexOf(label, v)))
    let relabel = Array.map (Array.get label)
    Assert.True(abs deficit > 0.01)
    near 1e-11 deficit (get (Skeleton(List.map relabel (ringOf 4)).Deficit(lengths, relabel hinge))).Value
    close 1e-11 (scale * (get (Simplex.Area(original, hinge))).Value) (get (Simplex.Area(lengths, relabel hinge))).Value

[<Check(100)>]
let ``a deficit's derivative agrees with differences`` (timeLike: bool) (seed: Fraction) (edge: Fraction) =
    let points = hingePoints timeLike 1 seed.Stream
    let a, b = edge.Of [ 0, 1; 1, 2; 0, 3; 2, 5; 3, 4; 3, 6 ]

    let deficit (step: float) =
        let lengths = Lengths(fun u v -> curved points u v + (if (u, v) = (a, b) then step else 0.0))
        get (Skeleton(ringOf 4).Deficit(lengths.Varying(a, b), hinge))

    near 1e-7 (((deficit 1e-5).Value - (deficit -1e-5).Value) / 2e-5) (deficit 0.0).Slope

/// A tetrahedron and a later, distorted copy of it.
let blockPoints (random: Random) =
    let lower = (simplexPoints random)[..3]
    Array.append lower (lower |> Array.map (fun p -> jitter random 0.1 [ p[0]; p[1]; p[2]; p[3] + 0.4 ]))

[<Check(100)>]
let ``a particle's proper time is that of its points`` (seed: Fraction) =
    let random = seed.Stream
    let points, raw = blockPoints random, Array.init 4 (fun _ -> random.NextDouble())
    let weights = raw |> Array.map (fun w -> w / Array.sum raw)

    let place first =
        Array.init 4 (fun k -> Array.sum (Array.init 4 (fun i -> weights[i] * points[first + i].[k])))

    close
        1e-9
        (sqrt -(interval (place 0) (place 4)))
        (get (Block([| 0..3 |], [| 4..7 |]).ProperTime(between points, weights))).Value

[<Check(10)>]
let ``the Regge equation of an edge is the derivative of the action`` (seed: Fraction) (edge: Fraction) =
    // Four slabs of an uneven 5-cell; vertex v of slice i is 5i + v.
    let cells = (Mesh.OfLattice Lattice.All[0]).Cells.ToArray() |> Array.chunkBySize 4

    let blocks =
        [
            for i in 0..3 do
                for cell in cells -> Block(Array.map ((+) (5 * i)) cell, Array.map ((+) (5 * i + 5)) cell)
        ]

    let skeleton =
        Skeleton(
            blocks |> Seq.collect _.Simplices,
            [ for b in blocks -> Particle(b, [| 0.1; 0.2; 0.3; 0.4 |], 0.3) ],
            1.7
        )

    let random = seed.Stream
    let noise = Array2D.init 25 25 (fun _ _ -> 0.004 * random.NextDouble())

    let squared u v =
        noise[u, v] + (if u % 5 = v % 5 then 0.0 else 1.0) - (if u / 5 = v / 5 then 0.0 else 0.09)

    let lengths = Lengths(squared).Varying(11, edge.Of [ 16; 13; 18 ])
    let equation = get (skeleton.Equation lengths)
    near (1e-11 * equation.Size) (get (skeleton.Action lengths)).Slope equation.Sum

[<Fact>]
let ``impossible geometry is a typed error that names its place`` () =
    let error (result: Result<'T, GeometryError>) =
        match result with
        | Error e -> Some e
        | Ok _ -> None

    let simplex = [| 0..4 |]
    let points = simplexPoints (Random 1)
    Assert.Equal(Some(GeometryError.WrongSignature simplex), error (Simplex.Volume(Lengths(fun _ _ -> 1.0), simplex)))

    Assert.Equal(
        Some(GeometryError.WrongSignature simplex),
        error (Simplex.Volume(Lengths(fun u v -> -(interval points[u] points[v])), simplex))
    )

    Assert.Equal(
        Some(GeometryError.NullHinge hinge),
        error (Simplex.Area(Lengths(fun u v -> if (u, v) = (0, 1) then 0.0 else 1.0), hinge))
    )

    Assert.Equal(Some(GeometryError.MissingLength(0, 1)), error (Simplex.Area(Lengths(fun _ _ -> nan), hinge)))

    let twice = between (hingePoints false 2 (Random 1))
    Assert.Equal(Some(GeometryError.CausallyIrregular(hinge, 8)), error (Skeleton(ringOf 8).Deficit(twice, hinge)))
    Assert.Equal(Some(GeometryError.OpenHinge hinge), error (Skeleton(List.tail (ringOf 8)).Deficit(twice, hinge)))

    let fast =
        blockPoints (Random 1)
        |> Array.mapi (fun i p -> if i < 4 then p else Array.updateAt 0 (p[0] + 0.6) p)

    let path = Block([| 0..3 |], [| 4..7 |]).ProperTime(between fast, Array.create 4 0.25)
    Assert.Equal(Some(GeometryError.FasterThanLight [| 0..3 |]), error path)

[<Check(100)>]
let ``three time-like directions are never taken for one`` (seed: Fraction) =
    let random = seed.Stream
    let points = Array.init 5 (fun _ -> jitter random 2.0 [ 0.0; 0.0; 0.0; 0.0 ])
    Assert.True((Simplex.Volume(between points, [| 0..4 |])).IsOk)
    Assert.True((Simplex.Volume(Lengths(fun u v -> -(interval points[u] points[v])), [| 0..4 |])).IsError)
