/// Softened Newtonian gravity in the periodic unit box by Ewald's sums, with G = 1. It shares no code with the model.
module Regge.Properties.Ewald

open System
open MathNet.Numerics
open Regge.Numerics

let private split = 6.0

/// One of each opposite pair of waves, with its weight in the potential.
let private waves =
    [|
        for i in 0..7 do
            for j in -7 .. 7 do
                for k in -7 .. 7 do
                    let squared = float (i * i + j * j + k * k)

                    if (i, j, k) > (0, 0, 0) && squared < 50.0 then
                        { X = float i; Y = float j; Z = float k },
                        2.0 * exp (-squared * pown (Math.PI / split) 2) / (Math.PI * squared)
    |]

let internal nearest (gap: Triple) =
    {
        X = gap.X - Math.Round gap.X
        Y = gap.Y - Math.Round gap.Y
        Z = gap.Z - Math.Round gap.Z
    }

/// The potential of a unit mass that Gadget's spline spreads over 2.8ε, less the part that the waves have.
let private nearby (softening: float) (r: float) =
    let u = r / (2.8 * softening)

    let inside =
        if u < 0.5 then
            Polynomial.Evaluate(u, -2.8, 0.0, 16.0 / 3.0, 0.0, -9.6, 6.4)
        elif u < 1.0 then
            Polynomial.Evaluate(u, -3.2, 0.0, 32.0 / 3.0, -16.0, 9.6, -32.0 / 15.0) + 1.0 / (15.0 * u)
        else
            -1.0 / u

    inside / (2.8 * softening) + SpecialFunctions.Erf(split * r) / r

/// The acceleration at an offset from a unit mass.
let internal pull (softening: float) (offset: Triple) =
    let ofImage (gap: Triple) =
        let r = sqrt (gap.Dot gap)
        gap.Times((nearby softening (r * (1.0 - 1e-6)) - nearby softening (r * (1.0 + 1e-6))) / (2e-6 * r * r))

    [
        for n in 0..26 ->
            ofImage (offset.Plus(1.0, { X = float (n / 9 - 1); Y = float (n / 3 % 3 - 1); Z = float (n % 3 - 1) }))
        for wave, weight in waves -> wave.Times(-2.0 * Math.PI * weight * Double.SinPi(2.0 * wave.Dot offset))
    ]
    |> List.reduce (fun sum term -> sum.Plus(1.0, term))

/// The potential energy of equal particles with a total mass of 1, up to a constant.
let internal energy (softening: float) (places: Triple[]) =
    let pairsOf (i: int) =
        let mutable sum = 0.0

        for j in 0 .. i - 1 do
            let gap = nearest (places[i].Plus(-1.0, places[j]))

            if gap.Dot gap < 0.25 then
                sum <- sum + nearby softening (sqrt (gap.Dot gap))

        sum

    let ofWave (wave: Triple, weight: float) =
        let sum (part: float -> float) = places |> Array.sumBy (wave.Times(2.0).Dot >> part)
        -0.5 * weight * (pown (sum Double.CosPi) 2 + pown (sum Double.SinPi) 2)

    (Array.sum (Array.Parallel.init places.Length pairsOf) + Array.sumBy ofWave waves)
    / pown (float places.Length) 2
