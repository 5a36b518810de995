namespace Regge.Universes.Evolved

open System
open Regge.Numerics

/// One of each pair ±k of the waves with 0 < |k| < n/2, sorted into shells. Shell j, from 1, holds those whose |k| rounds to j. A process has
/// those whose first part is the number of one of its n planes.
[<Sealed>]
type internal Shells(planes: Planes) =
    let n = planes.Total

    /// The one whose first part that is not zero is positive.
    let waves =
        [|
            for i in planes.First .. min (n / 2) (planes.First + planes.Count - 1) do
                for j in -n / 2 .. n / 2 do
                    for k in -n / 2 .. n / 2 do
                        if (i > 0 || j > 0 || (j = 0 && k > 0)) && 4 * (i * i + j * j + k * k) < n * n then
                            { I = i; J = j; K = k }
        |]

    /// It is added up plane by plane, whichever process has them.
    let sums (value: int -> float) =
        let own = Array.zeroCreate<float>(planes.Count * n / 2)

        for i in 0 .. waves.Length - 1 do
            let at = (waves[i].I - planes.First) * n / 2 + int (Math.Round waves[i].Length) - 1
            own[at] <- own[at] + value i

        planes.Peers.Gather own |> Array.chunkBySize (n / 2) |> Array.reduce (Array.map2 (+))

    let counts = sums (fun _ -> 1.0) |> Array.takeWhile (fun count -> count > 0.0)

    member _.Planes: Planes = planes
    member _.Waves: Waves[] = waves

    /// How many waves each shell has.
    member _.Counts: float[] = counts

    /// The sum over all the waves of a value, which is given each one's index.
    member _.Sum(value: int -> float) : float = Array.sum (sums value)

    /// Its mean over each shell.
    member _.Means(value: int -> float) : float[] = Array.map2 (/) (Array.take counts.Length (sums value)) counts
