/// The grids of many particles, and the search for their halos.
module Regge.Properties.GridProperties

open System
open System.Numerics
open Xunit
open Regge.Numerics
open Regge.Universes.Evolved

let internal anywhere (random: Random) = { X = random.NextDouble(); Y = random.NextDouble(); Z = random.NextDouble() }

let internal pointsOf (places: Triple[]) (weights: float[]) =
    let total = Array.sum weights
    Array.map2 (fun place weight -> CloudGrid.Point(place, weight / total)) places weights

/// δ_k from the Hartley coefficients, by e^{−iθ} = ((1 − i) cas θ + (1 + i) cas −θ)/2 along each axis.
let internal contrastOf (side: int) (places: Triple[]) (weights: float[]) =
    let grid, points = CloudGrid(Peers.Alone, side), pointsOf places weights
    let _, coefficient = grid.Contrast(fst (grid.Deal points), points, side / 4)
    let part (sign: int) = Complex(0.5, -0.5 * float sign)

    fun (wave: Waves) ->
        [
            for a, (b, c) in List.allPairs [ 1; -1 ] (List.allPairs [ 1; -1 ] [ 1; -1 ]) ->
                part a * part b * part c * coefficient { I = a * wave.I; J = b * wave.J; K = c * wave.K }
        ]
        |> List.reduce (+)

/// These lengths need every radix.
[<Theory>]
[<InlineData(16, false)>]
[<InlineData(32, true)>]
[<InlineData(48, false)>]
[<InlineData(80, true)>]
let ``the fast transform is the plain sum`` (n: int, isShifted: bool) =
    let random, lines = Random n, Hartley n
    let given, found = Array.init (16 * n) (fun _ -> random.NextSingle() - 0.5f), Array.zeroCreate (16 * n)
    [ 0 .. n - 1 ] |> List.iter (fun x -> lines.Read(x, given, 16 * x))
    lines.Transform isShifted
    [ 0 .. n - 1 ] |> List.iter (fun k -> lines.Write(k, found, 16 * k))

    // Half a cell away, the wave n/2 is not the wave −n/2.
    for line, k in List.allPairs [ 0..15 ] [ 1 - n / 2 .. n / 2 - (if isShifted then 1 else 0) ] do
        let term (x: int) =
            let angle = 2.0 * Math.PI * float k * (float x - (if isShifted then 0.5 else 0.0)) / float n
            float given[16 * x + line] * (cos angle + sin angle)

        near (1e-6 * sqrt (float n)) (List.sumBy term [ 0 .. n - 1 ]) (float found[16 * ((k + n) % n) + line])

[<Check(3)>]
let ``interlaced clouds give the particles' own Fourier sum up to their Nyquist frequency`` (seed: Fraction) =
    let random = seed.Stream

    let places, weights =
        Array.init 4096 (fun _ -> anywhere random), Array.init 4096 (fun _ -> 1.0 + random.NextDouble())

    let contrast = contrastOf 32 places weights

    for wave in
        [
            { I = 1; J = 0; K = 0 }
            { I = 2; J = -3; K = 1 }
            { I = 0; J = 0; K = 7 }
            { I = -4; J = 5; K = 4 }
        ] do
        let k = { X = float wave.I; Y = float wave.J; Z = float wave.K }

        let sum =
            Array.map2 (fun (x: Triple) m -> Complex.FromPolarCoordinates(m, -2.0 * Math.PI * k.Dot x)) places weights
            |> Array.reduce (+)

        // The sum itself is about 1/64.
        near (0.006 / 64.0) 0.0 (contrast wave - sum / Array.sum weights).Magnitude

[<Check(12)>]
let ``the halo finder agrees with a search over all pairs, across the faces of the box and of its processes too``
    (seed: Fraction)
    (reach: Fraction)
    =
    let random, link = seed.Stream, reach.Between(0.005, 0.03) * (if seed.Value < 0.2 then 15.0 else 1.0)

    let clumps =
        [|
            { X = 0.0; Y = 0.0; Z = 0.0 }
            { X = 0.5; Y = 0.999; Z = 0.3 }
            { X = 0.001; Y = 0.4; Z = 1.0 }
            anywhere random
        |]

    let nearClump (i: int) =
        clumps[i % 4].Plus(0.12 * random.NextDouble(), Ewald.nearest (anywhere random)) |> Flow.wrapped

    let places = Array.init 900 (fun i -> if i < 600 then nearClump i else anywhere random)
    let expected = Array.create places.Length -1

    let rec spread (root: int) (point: int) =
        expected[point] <- root

        for other in 0 .. places.Length - 1 do
            let gap = Ewald.nearest (places[other].Plus(-1.0, places[point]))

            if expected[other] < 0 && gap.Dot gap < link * link then
                spread root other

    for point in 0 .. places.Length - 1 do
        if expected[point] < 0 then
            spread point point

    let sizes = Map(Array.countBy id expected)

    for count, least in [ 1, 1; 1, 20; 3, 20; 5, 2 ] do
        let found =
            Processes.together count (fun own ->
                let numbers = [| own.Rank .. count .. places.Length - 1 |]
                let peers = Peers(own, Threading.CancellationToken.None)

                Array.zip
                    numbers
                    (FriendsOfFriends.labels peers (Array.map (Array.get places) numbers) numbers link least))

        Assert.Equal<int>(
            expected |> Array.map (fun root -> if sizes[root] >= least then root else -1),
            Array.concat found |> Array.sort |> Array.map snd
        )
