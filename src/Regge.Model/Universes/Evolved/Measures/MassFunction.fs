/// How many halos there are of each mass, beside a published fit.
module internal Regge.Universes.Evolved.MassFunction

open System
open MathNet.Numerics.Integration
open Regge

let name: string = "mass_function"

let private columns =
    [|
        SliceColumns.redshift
        Columns.number "mass" "mass (M☉/h)"
        Columns.number "halos" "halos in the bin"
        Columns.number "density" "dn/d ln M in (h/Mpc)³"
        Columns.number "error" "its Poisson error"
        Columns.number "fit" "Watson et al.'s fit"
    |]

/// A group of N particles has about the mass of N (1 − N^(−0.6)) of them, as a small one takes in too many (Warren et al., astro-ph/0506395).
let private corrected (members: float) : float = members * (1.0 - members ** -0.6)

/// The halos in each (Mpc/h)³ between two masses, by the fit of Watson et al. to groups of friends of friends (arXiv:1212.0095):
///
///     dn/d ln M = (ρ/M) f |d ln σ/d ln M|,     f = 0.282 ((1.406/σ)^2.163 + 1) exp(−1.21/σ²).
///
/// It is a function of the linear growth D, as σ is today's times that.
let private fitted (box: CosmicBox) (least: float, most: float) : float -> float =
    let density = box.Mass * box.Cosmology.MassUnit / pown box.Cosmology.Size 3
    let sigmaOf (mass: float) = box.Power.Sigma(Math.Cbrt(3.0 * mass / (4.0 * Math.PI * density)))
    let upper, lower = sigmaOf least, sigmaOf most

    // Within a bin, σ is taken as a power of M.
    fun growth ->
        let integrand (part: float) =
            let sigma = growth * upper * (lower / upper) ** part

            density / (least * (most / least) ** part)
            * 0.282
            * ((1.406 / sigma) ** 2.163 + 1.0)
            * exp (-1.21 / (sigma * sigma))

        log (upper / lower) * GaussLegendreRule.Integrate(integrand, 0.0, 1.0, 8)

/// Each bin has groups of up to twice the members of the last. A row's bins reach to its largest halo.
let table (box: CosmicBox) (halos: Table) : Table =
    let edge (bin: int) = Halos.particleMass box * corrected (float (Halos.leastMembers <<< bin) - 0.5)

    let binOf (halo: Row) =
        System.Numerics.BitOperations.Log2(uint32 halo["members"] / uint32 Halos.leastMembers)

    let fits =
        Array.init (halos.Rows |> Seq.fold (fun most halo -> max most (binOf halo + 1)) 0) (fun bin ->
            fitted box (edge bin, edge (bin + 1)))

    let rows =
        [|
            for z, own in halos.Rows |> Seq.groupBy (fun halo -> halo["z"]) do
                let bins, growth = own |> Seq.map binOf |> Seq.toArray, fst (box.Growth.Growing z)

                for bin in 0 .. Array.max bins do
                    let count, width =
                        bins |> Array.sumBy (fun each -> if each = bin then 1.0 else 0.0),
                        log (edge (bin + 1) / edge bin)

                    let each = 1.0 / (width * pown box.Cosmology.Size 3)

                    [|
                        z
                        sqrt (edge bin * edge (bin + 1))
                        count
                        count * each
                        sqrt count * each
                        fits[bin] growth / width
                    |]
        |]

    Table(name, columns, 0.0, rows, [ "mass"; "fit" ])
