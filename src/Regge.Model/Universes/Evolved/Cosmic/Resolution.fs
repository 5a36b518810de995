/// Which shells of the spectrum the mesh follows. docs/cosmology.md gives the measurements behind each number.
module internal Regge.Universes.Evolved.Resolution

open System
open Regge

/// A shell is resolved while its power is expected to be wrong by no more than this part.
let tolerance: float = 0.06

/// The part of the power that is lost at the wave number k, once the particles have moved by s in the root mean square. Both are in units of
/// a cube's side. The second term sets in when particles leave their first cells.
let loss (k: float) (s: float) : float = 0.014 * k * k + 0.35 * k * max 0.0 (s - 0.16)

/// The part by which all the power ends too high, if a cube's side l is not small on the first slice.
let earlyExcess (box: CosmicBox) : float =
    (if box.Particles.IsSome then 0.5 else 1.15) * pown (box.CubeOverHubbleLength box.Start) 2

/// A grid of particles is not a fluid, and its linear waves grow too slowly. This is the part of the power that is lost at a fraction of its Nyquist
/// frequency, once they have grown by a factor. Where Δ² = k³P/2π² is not small, longer waves feed the shell, and make up for that.
let gridLoss (fraction: float) (growth: float) (dimensionless: float) : float =
    (1.0 - exp (-0.243 * fraction * fraction * log growth)) / (1.0 + dimensionless)

/// Rounding gives each mode a contrast of 10⁻¹² to 2·10⁻¹² by today. A mode below this is more than a few percent wrong.
let leastContrast: float = 1e-10

/// A function that says, of a shell's number from 1, its k and its linear power on a row, whether the shell is resolved.
let ofVertices (box: CosmicBox) (shells: Shells) : float -> int -> float * float -> bool =
    let contrasts, size, n = Modes(box, shells).Contrasts, box.Cosmology.Size, float box.Cubes

    // A mode and its opposite displace the particles by δ_k (G − 1)/k each.
    let shift =
        n
        * sqrt (shells.Sum(fun i -> 2.0 * pown (contrasts[i].Magnitude / (2.0 * Math.PI * shells.Waves[i].Length)) 2))

    fun z ->
        let growth = box.GrowthFromRest z
        let excess = if z < box.Start then earlyExcess box else 0.0
        let untilToday = box.GrowthFromRest 0.0 / growth

        fun shell (k, linear) ->
            4 * shell <= box.Cubes
            && max (loss (k * size / n) ((growth - 1.0) * shift)) excess <= tolerance
            && sqrt (linear / pown size 3) * untilToday >= leastContrast

/// The same for N³ particles. Without the force below the mesh, they follow only what that does.
let ofParticles (box: CosmicBox) (along: int) (hasForce: bool) : float -> int -> float * float -> bool =
    let size, first = box.Cosmology.Size, fst (box.Growth.Growing box.Start)
    let cube = size / float box.Cubes

    fun z ->
        let growth = fst (box.Growth.Growing z)

        fun _ (k, linear) ->
            let error =
                if hasForce then
                    gridLoss
                        (k * size / (Math.PI * float along))
                        (growth / first)
                        (pown k 3 * linear / (2.0 * Math.PI * Math.PI))
                else
                    // The particles' own spectrum keeps the mesh's smoothing.
                    loss (k * cube) ((growth - first) * box.Power.Displacement / cube) + 0.06 * pown (k * cube) 2

            (z = box.Start || max error (earlyExcess box) <= tolerance)
            && sqrt (linear / pown size 3) / growth >= leastContrast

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
                    + $"{100.0 * tolerance:F0}%% wrong. Use more "
                    + (if cosmology.ParticlesAlong.HasValue then "particles and cubes" else "cubes")
                    + (if z < cosmology.StartRedshift then " and a larger size, or stop earlier." else ".")
                )
    ]
