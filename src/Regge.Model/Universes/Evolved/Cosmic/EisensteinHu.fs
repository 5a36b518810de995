/// The transfer function of cold dark matter with baryons, as fitted by Eisenstein and Hu (astro-ph/9709112). The numbers in
/// brackets are their equations. Lengths are in Mpc.
module internal Regge.Universes.Evolved.EisensteinHu

open System

/// The temperature of the microwave background today, over 2.7 K.
let private theta = 2.7255 / 2.7

/// T(k), for k in 1/Mpc, given Ω_m h² and Ω_b h².
let transfer (matter: float) (baryons: float) : float -> float =
    let baryonic = baryons / matter
    let cold = 1.0 - baryonic

    // Equality of matter and radiation (2, 3), and the end of the baryons' drag (4).
    let zEquality, kEquality = 2.5e4 * matter / pown theta 4, 7.46e-2 * matter / pown theta 2
    let b1, b2 = 0.313 * matter ** -0.419 * (1.0 + 0.607 * matter ** 0.674), 0.238 * matter ** 0.223
    let zDrag = 1291.0 * matter ** 0.251 / (1.0 + 0.659 * matter ** 0.828) * (1.0 + b1 * baryons ** b2)

    // The baryons' momentum over the photons' (5), the sound horizon (6), and Silk's damping (7).
    let loading (z: float) = 31.5e3 * baryons / pown theta 4 / z
    let atDrag, atEquality = loading zDrag, loading zEquality

    let horizon =
        2.0 / (3.0 * kEquality)
        * sqrt (6.0 / atEquality)
        * log ((sqrt (1.0 + atDrag) + sqrt (atDrag + atEquality)) / (1.0 + sqrt atEquality))

    let kSilk = 1.6 * baryons ** 0.52 * matter ** 0.73 * (1.0 + (10.4 * matter) ** -0.95)

    // The suppression and the shift of the cold matter (11, 12).
    let a1 = (46.9 * matter) ** 0.670 * (1.0 + (32.1 * matter) ** -0.532)
    let a2 = (12.0 * matter) ** 0.424 * (1.0 + (45.0 * matter) ** -0.582)
    let alphaCold = a1 ** -baryonic * a2 ** -(pown baryonic 3)

    let betaCold =
        1.0
        / (1.0 + 0.944 / (1.0 + (458.0 * matter) ** -0.708) * (cold ** ((0.395 * matter) ** -0.0266) - 1.0))

    // The same for the baryons (14, 15, 23, 24).
    let y = (1.0 + zEquality) / (1.0 + zDrag)
    let root = sqrt (1.0 + y)
    let g = y * (-6.0 * root + (2.0 + 3.0 * y) * log ((root + 1.0) / (root - 1.0)))
    let alphaBaryon = 2.07 * kEquality * horizon * (1.0 + atDrag) ** -0.75 * g
    let betaNode = 8.41 * matter ** 0.435
    let betaBaryon = 0.5 + baryonic + (3.0 - 2.0 * baryonic) * sqrt (pown (17.2 * matter) 2 + 1.0)

    fun k ->
        let q, ks = k / (13.41 * kEquality), k * horizon

        // Without pressure (19, 20).
        let plain (alpha: float) (beta: float) =
            let logarithm = log (Math.E + 1.8 * beta * q)
            logarithm / (logarithm + (14.2 / alpha + 386.0 / (1.0 + 69.9 * q ** 1.08)) * q * q)

        // The cold matter (17, 18), and the baryons (21, 22).
        let blend = 1.0 / (1.0 + pown (ks / 5.4) 4)
        let ofCold = blend * plain 1.0 betaCold + (1.0 - blend) * plain alphaCold betaCold
        let phase = ks / Math.Cbrt(1.0 + pown (betaNode / ks) 3)
        let damped = alphaBaryon / (1.0 + pown (betaBaryon / ks) 3) * exp -((k / kSilk) ** 1.4)
        baryonic * (plain 1.0 1.0 / (1.0 + pown (ks / 5.2) 2) + damped) * sin phase / phase + cold * ofCold
