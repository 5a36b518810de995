/// Which shells of the spectrum the mesh follows. docs/cosmology.md gives the measurements behind each number.
module internal Regge.Universes.Evolved.Resolution

open System
open Regge

/// A shell is resolved while its power is expected to be wrong by no more than this part.
let tolerance: float = 0.06

/// The part of the power that is lost at the wave number k, once the particles have moved by s in the root mean square. Both are in units of
/// a cube's side. The second term sets in when particles leave their first cells.
let loss (k: float) (s: float) : float = 0.014 * k * k + 0.35 * k * max 0.0 (s - 0.16)

/// The part by which all the power ends too high, if a cube's side l is not small on the first slice: 1.15 (H l)².
let earlyExcess (cubeOverHubbleLength: float) : float = 1.15 * pown cubeOverHubbleLength 2

/// Rounding gives each mode a contrast of 10⁻¹² to 2·10⁻¹² by today. A mode below this is more than a few percent wrong.
let leastContrast: float = 1e-10

/// A function that says, of a shell's number from 1, its k and its linear power on a row, whether the shell is resolved.
let ofVertices (box: CosmicBox) (shells: Shells) : float -> int -> float * float -> bool =
    let contrasts, size, n = Modes(box, shells).Contrasts, box.Cosmology.Size, float box.Cubes

    // A mode and its opposite displace the particles by δ_k (G − 1)/k each.
    let shift = n * sqrt (shells.Sum(fun i -> 2.0 * pown (contrasts[i].Magnitude / (2.0 * Math.PI * shells.Waves[i].Length)) 2))

    fun z ->
        let growth = box.GrowthFromRest z
        let excess = if z < box.Start then earlyExcess (box.CubeOverHubbleLength box.Start) else 0.0
        let untilToday = box.GrowthFromRest 0.0 / growth

        fun shell (k, linear) ->
            4 * shell <= box.Cubes
            && max (loss (k * size / n) ((growth - 1.0) * shift)) excess <= tolerance
            && sqrt (linear / pown size 3) * untilToday >= leastContrast

/// The warning of a box that has rows with no resolved shell.
let warnings (cosmology: Cosmology) (shells: PowerShell[]) : Warning list =
    let lost =
        shells
        |> Array.groupBy _.Redshift
        |> Array.filter (fun (_, own) -> not (Array.exists<PowerShell> _.IsResolved own))

    [
        for z, own in Array.truncate 1 lost do
            // Modes that are lost in rounding have a warning of their own.
            if own[0].Linear >= pown leastContrast 2 * pown cosmology.Size 3 then
                Warning(
                    "no-resolved-shell",
                    $"From z = {Math.Round(z, 4)} the mesh resolves no shell of the spectrum: even the first is expected to be more than "
                    + $"{100.0 * tolerance:F0}%% wrong. Use more cubes"
                    + (if z < cosmology.StartRedshift then " and a larger size, or stop earlier." else ".")
                )
    ]
