/// The pixels of a HEALPix sky (Górski et al., astro-ph/0409513, Eqs. 2 to 9).
module internal Regge.Optics.Healpix

open System
open Regge.Numerics

/// The centre of every pixel in ring order: from the north pole to the south, and eastwards from the x axis in each ring.
let centres (nside: int) : Triple[] =
    let n = float nside

    [|
        for ring in 1 .. 4 * nside - 1 do
            let fromPole = min ring (4 * nside - ring)

            let count, height, shift =
                if fromPole < nside then
                    4 * fromPole, Math.CopySign(1.0 - pown (float fromPole / n) 2 / 3.0, float (2 * nside - ring)), 0.5
                else
                    4 * nside, float (2 * nside - ring) * 2.0 / (3.0 * n), (if (ring - nside) % 2 = 0 then 0.5 else 0.0)

            for pixel in 0 .. count - 1 do
                let halfTurns, radius = 2.0 * (float pixel + shift) / float count, sqrt (1.0 - height * height)

                {
                    X = radius * Double.CosPi halfTurns + 0.0
                    Y = radius * Double.SinPi halfTurns + 0.0
                    Z = height
                }
    |]
