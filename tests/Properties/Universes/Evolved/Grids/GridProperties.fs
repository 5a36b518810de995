/// The grids of many particles, and the search for their halos.
module Regge.Properties.GridProperties

open System
open System.Numerics
open Xunit
open Regge.Numerics
open Regge.Universes.Evolved

let internal anywhere (random: Random) = { X = random.NextDouble(); Y = random.NextDouble(); Z = random.NextDouble() }

/// These sides need every radix.
[<Theory>]
[<InlineData(16)>]
[<InlineData(32)>]
[<InlineData(48)>]
[<InlineData(80)>]
let ``the fast transform is the plain sum, and the backward one undoes it`` (n: int) =
    let random, fourier = Random n, LaneFourier n
    let given () = Array.init (n * n * n) (fun _ -> random.NextSingle() - 0.5f)
    let re, im = given (), given ()
    let newRe, newIm = Array.copy re, Array.copy im
    fourier.Forward(newRe, newIm)

    for _ in 1..4 do
        let i, j, k = random.Next n, random.Next n, random.Next n

        let term (at: int) =
            Complex.FromPolarCoordinates(
                1.0,
                -2.0 * Math.PI * float ((at / (n * n) * i + at / n % n * j + at % n * k) % n) / float n
            )

        let sum = Seq.init re.Length (fun at -> Complex(float re[at], float im[at]) * term at) |> Seq.reduce (+)

        near
            (1e-6 * float n ** 1.5)
            0.0
            (sum - Complex(float newRe[(i * n + k) * n + j], float newIm[(i * n + k) * n + j])).Magnitude

    fourier.Backward(newRe, newIm)

    near
        2e-6
        0.0
        (Array.map2 (fun (old: float32) (now: float32) -> abs (float old - float now / float re.Length)) re newRe
         |> Array.max)

[<Check(3)>]
let ``interlaced clouds give the particles' own Fourier sum up to their Nyquist frequency`` (seed: Fraction) =
    let random = seed.Stream

    let places, weights =
        Array.init 4096 (fun _ -> anywhere random), Array.init 4096 (fun _ -> 1.0 + random.NextDouble())

    let contrast = CloudGrid(32).Contrast(places, weights)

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
let ``the halo finder agrees with a search over all pairs, across the box's faces too``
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
        clumps[i % 4].Plus(0.12 * random.NextDouble(), Ewald.nearest (anywhere random))
        |> EvenSlicing.wrapped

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

    Assert.Equal<int>(expected, FriendsOfFriends.roots places link)

    let sizes =
        expected
        |> Array.countBy id
        |> Array.map snd
        |> Array.filter (fun size -> size >= 20)
        |> Array.sortDescending

    Assert.Equal<int>(sizes, FriendsOfFriends.groups places link 20 |> Array.map Array.length)
