/// Tells a table that is not today's linear P(k) by its numbers alone.
module internal Regge.Universes.Evolved.SpectrumShape

open System
open MathNet.Numerics
open MathNet.Numerics.Statistics
open Regge

/// What a table may hold in place of P, as kᵃTᵇ, where T is the transfer function.
let private others =
    [
        (4.0, 2.0), "Δ² = k³P/2π². Give P = 2π²Δ²/k³"
        (0.0, 1.0), "a transfer function T(k). Give P, which goes as k^n_s T²"
        (0.0, 2.0), "the square of a transfer function. Give P, which goes as k^n_s T²"
        (2.0, 1.0), "the transfer function of the density, k²T(k). Give P"
        (2.0, 2.0), "k P(k). Give P itself"
    ]

/// T for k in h/Mpc, for every Ω_m h from 0.1 to 0.7.
let private transfers () : (float -> float) list =
    [
        for matter in Generate.LogSpaced(12, -1.0, log10 0.7) ->
            let transfer = EisensteinHu.transfer (0.7 * matter) (0.11 * matter)
            fun k -> transfer (0.7 * k)
    ]

/// The warning about the shape from k = 0.001 to 1 h/Mpc, if the table spans at least a decade of that.
let private ofShape (table: Spectrum) (power: LinearPower) : string option =
    let least, most = max 1e-3 table.K[0], min 1.0 table.K[table.K.Count - 1]
    let ks, family = Generate.LogSpaced(40, log10 least, log10 most), transfers ()

    // The scatter of the logarithm of the table over kᵃTᵇ, for the T that fits best.
    let misfit (a: float, b: float) =
        family
        |> List.map (fun transfer ->
            (ks |> Array.map (fun k -> log (power.At k) - a * log k - b * log (transfer k))).StandardDeviation(),
            transfer)
        |> List.minBy fst

    let own, transfer = misfit (0.965, 2.0)
    let best, words = others |> List.map (fun (powers, words) -> fst (misfit powers), words) |> List.minBy fst
    let excess (k: float) = power.At k / (k ** 0.965 * pown (transfer k) 2)
    let highest = min 5.0 table.K[table.K.Count - 1]

    if most < 10.0 * least then
        None
    elif own > 0.1 && best < 0.5 * own && best < 0.2 then
        Some $"By its shape the table looks like {words}."
    elif
        highest >= 1.0
        && least <= 0.05
        && excess highest > 3.0 * excess 0.05
        && excess 0.05 > 0.5 * excess least
        && own < 1.0
    then
        Some
            $"The table looks non-linear, as it has {excess highest / excess 0.05:F0} times the power of a linear one at k = {highest:G2} h/Mpc. Give the linear spectrum."
    elif own > 0.5 then
        Some
            "The table's shape is far from that of any P(k) of cold dark matter. Check its columns, and that k is in h/Mpc."
    else
        None

/// The warning about a table's own σ₈, which is from 0.6 to 1.2 in any likely universe.
let private ofSize (box: CosmicBox) (sigma8: float) : string option =
    let usual, fourier = LinearPower.UsualSigma8, pown (2.0 * Math.PI) 3

    let redshift () =
        let excess (logarithm: float) = usual * fst (box.Growth.Growing(exp logarithm - 1.0)) - sigma8
        let z = exp (Regge.Numerics.Roots.between excess 0.0 (log 1e4)) - 1.0
        if z < 10.0 then $"the spectrum at z ≈ {z:F1}" else $"the spectrum at z ≈ {z:F0}"

    let isNear (factor: float) = abs (log (sigma8 * sqrt factor / usual)) < 0.15

    if sigma8 >= 0.6 && sigma8 <= 1.2 then
        None
    elif isNear fourier then
        Some $"P/8π³, or {redshift ()}. Multiply it by 8π³, or give the spectrum at z = 0"
    elif sigma8 < 0.6 && sigma8 > 1e-3 then
        Some $"{redshift ()}. Give the spectrum at z = 0"
    elif isNear (pown box.Cosmology.ReducedHubble 3) then
        Some "P in Mpc³. Multiply it by h³, and see that k is in h/Mpc"
    else
        Some "a spectrum in other units, or one that is not normalised. Give k in h/Mpc and P in (Mpc/h)³"
    |> Option.map (fun words -> $"The table's own σ₈ is {sigma8:G3}, and today's is about 0.8. It looks like {words}.")

/// A wrong shape explains a wrong size, so there is at most one.
let warnings (box: CosmicBox) (table: Spectrum) : Warning list =
    let power = box.Power

    match ofShape table power with
    | Some words -> [ Warning("spectrum-shape", $"{words} It is read as today's linear P(k) all the same.") ]
    | None when LinearPower.SpansSigma8 table ->
        let scaled =
            if box.Cosmology.Sigma8.HasValue then
                " sigma_8 mends its size, but not its shape."
            else
                ""

        [
            for words in Option.toList (ofSize box power.OwnSigma8) -> Warning("spectrum-size", words + scaled)
        ]
    | None ->
        [
            Warning(
                "short-spectrum",
                "The table does not reach from k = 0.01 to 1 h/Mpc, so its σ₈ comes out too small. The run is not affected."
            )
        ]
