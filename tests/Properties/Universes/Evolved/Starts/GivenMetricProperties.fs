/// The start from a metric on a grid.
module Regge.Properties.GivenMetricProperties

open System
open Xunit
open Regge
open Regge.Universes.Evolved
open Regge.Properties.Histories

/// Each part is a function of the fractions of the sides.
let metricOf (shape: int[]) (parts: (string * (float -> float -> float -> float)) list) =
    { new IMetric with
        member _.Shape = shape

        member _.Read name =
            match List.tryFind (fst >> (=) name) parts with
            | None -> null
            | Some(_, value) ->
                let at (axis: int) (index: int) = float index / float shape[axis]

                Seq.init shape[0] (fun i ->
                    ReadOnlyMemory(
                        Array.init (shape[1] * shape[2]) (fun p ->
                            value (at 0 i) (at 1 (p / shape[2])) (at 2 (p % shape[2])))
                    ))
    }

let inBox (box: Box) (start: Start) = EvolvedScenario(Box = box, Start = start, MaxTime = 0.3, Samples = 3)
let wave (x: float) = Double.SinPi(2.0 * x)

let assertSame (box: Box) (builtIn: Start) (metric: IMetric) =
    let expected, found = solve (inBox box builtIn), solve (inBox box (Start.Metric metric))
    Assert.Equal<string>(codes expected, codes found)
    near 1e-12 expected.Diagnostics["total_mass"] found.Diagnostics["total_mass"]

    for wanted, row in Seq.zip expected.Rows found.Rows do
        Seq.iter2 (near 1e-9) wanted.Values row.Values

[<Theory>]
[<InlineData(3)>]
[<InlineData(10)>]
let ``a wave on any grid is the built-in wave`` (points: int) =
    let part (sign: float) x _ _ = 1.0 + sign * 0.01 * Double.CosPi(2.0 * x)
    assertSame (Box(8, 4, 4)) (Start.Wave 0.01) (metricOf [| points; 1; 2 |] [ "gyy", part 1.0; "gzz", part -1.0 ])

[<Theory>]
[<InlineData(0.1, 0.2, 0.3)>]
[<InlineData(-0.0625, 0.09375, 0.1875)>]
let ``even rates are the built-in Bianchi I`` (x: float, y: float, z: float) =
    let parts = [ for name, rate in [ "kxx", x; "kyy", y; "kzz", z ] -> name, (fun _ _ _ -> -rate) ]
    assertSame (Box 4) (Start.Rates(x, y, z)) (metricOf [| 2; 3; 4 |] parts)

[<Check(3)>]
let ``each edge has the metric at its midpoint`` (seed: Fraction) =
    let value (index: int) x y z =
        0.02 * wave (x + float (index % 3 - 1) * y + float (index % 2) * z + seed.Value * float index)

    let parts =
        [
            for index, pair in Array.indexed MetricParts.pairs do
                MetricParts.nameOf 'g' pair, (fun x y z -> MetricParts.flat 'g' pair + value index x y z)
        ]

    let universe = Evolutions.universeOf (inBox (Box(4, 6, 8)) (Start.Metric(metricOf [| 3; 4; 5 |] parts)))
    let layer = universe.Mesh.Layer.Value

    for edge in 0 .. universe.Mesh.EdgeCount - 1 do
        let delta = Array.init 3 (Boxes.edgeVector layer.Box edge)

        let middle =
            Array.init 3 (fun axis ->
                (Boxes.coordinate layer (edge / 7) axis + delta[axis] / 2.0) / [| 1.0; 1.5; 2.0 |].[axis])

        let expected =
            List.sum
                [
                    for i in 0..2 do
                        for j in 0..2 ->
                            snd parts[MetricParts.partOf i j] middle[0] middle[1] middle[2] * delta[i] * delta[j]
                ]

        near 1e-15 expected universe.First.Squared[edge]

/// γ = ψ⁴δ has R = −8∇²ψ/ψ⁵, and K = −Hγ meets the momentum constraint. The sides are 1, 2 and 1.
[<Fact>]
let ``a conformally flat slice has its exact density and no momentum`` () =
    let psi x y = 1.0 + 0.05 * wave (x + y)

    let parts =
        [
            for tensor, factor in [ "g", 1.0; "k", -2.0 ] do
                for axes in [ "xx"; "yy"; "zz" ] -> tensor + axes, (fun x y _ -> factor * pown (psi x y) 4)
        ]

    let found = (SmoothConstraints.survey (metricOf [| 16; 16; 1 |] parts) (Box(4, 8, 4)) 1.0).Value

    let mean (value: float -> float) =
        Seq.sumBy (fun i -> let p = psi (float i / 16.0) 0.0 in value p * pown p 6) [ 0..15 ]

    let density p = 11.0 + 4.0 * 5.0 * Math.PI * Math.PI * (p - 1.0) / pown p 5
    near 1e-9 (mean density / mean (fun _ -> 1.0)) found.MeanDensity
    near 1e-9 (sqrt (mean (fun p -> pown (density p) 2) / mean (fun _ -> 1.0))) found.Density
    near 1e-10 0.0 found.Momentum

/// These are the coordinates X = x + ε sin 2π(y + z), Y = y + ε sin 2πx and Z = z.
[<Fact>]
let ``flat space in bent coordinates is a vacuum`` () =
    let jacobian x y z =
        let slope (at: float) = 0.1 * Double.CosPi(2.0 * at)
        [| [| 1.0; slope (y + z); slope (y + z) |]; [| slope x; 1.0; 0.0 |]; [| 0.0; 0.0; 1.0 |] |]

    let parts =
        [
            for i, j in MetricParts.pairs ->
                MetricParts.nameOf 'g' (i, j), (fun x y z -> jacobian x y z |> Array.sumBy (fun row -> row[i] * row[j]))
        ]

    let history = solve (inBox (Box 4) (Start.Metric(metricOf [| 6; 6; 6 |] parts)))
    near 1e-12 0.0 history.Diagnostics["energy_constraint"]
    Assert.Equal(0.0, history.Diagnostics["total_mass"])
    Assert.Contains("coarse-mode", codes history)
    SharingProperties.assertShared 2 "max-time" (inBox (Box(6, 4, 4)) (Start.Metric(metricOf [| 6; 6; 6 |] parts)))

[<Fact>]
let ``data that miss a constraint are warned of`` () =
    let historyOf parts = solve (inBox (Box(8, 4, 4)) (Start.Metric(metricOf [| 8; 1; 1 |] parts)))
    let moving = historyOf [ "kxy", (fun x _ _ -> 1e-4 * wave x) ]

    // Of the two parts of ∂K, one is the momentum.
    near 1e-3 (sqrt 0.5) moving.Diagnostics["momentum_constraint"]
    Assert.Contains("momentum-constraint", codes moving)
    Assert.DoesNotContain("energy-constraint", codes moving)

    Assert.Contains(
        "energy-constraint",
        codes (historyOf [ for name in [ "gyy"; "gzz" ] -> name, (fun x _ _ -> 1.0 + 1e-4 * wave x) ])
    )

[<Theory>]
[<InlineData("gxy", 1.5, "not positive definite at [1, 0, 0]")>]
[<InlineData("kzz", Double.NaN, "kzz[1, 0, 0] is NaN")>]
[<InlineData("gyy", 40.0, "varies too fast")>]
let ``an impossible metric is refused`` (name: string, value: float, words: string) =
    let metric = metricOf [| 4; 1; 1 |] [ name, (fun x _ _ -> if x = 0.25 then value else 0.5) ]
    Assert.Contains(words, refusal (inBox (Box 4) (Start.Metric metric)))
