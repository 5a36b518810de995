/// How far the H₀ that observers fit strays from one to another, against the depth of their surveys. These fits know the true Ω_Λ.
module internal Regge.Optics.HubbleSpread

open System
open MathNet.Numerics.Integration
open MathNet.Numerics.Statistics
open Regge
open Regge.Numerics
open Regge.Universes.Evolved

let name: string = "hubble_spread"

/// The observer's redshifts, from the least of its fit to the greatest or to 0.3, beyond which the spread is below a thousandth.
let depths (observer: BoxObserver) : float[] =
    let least, most = Viewing.fitted observer

    observer.Redshifts
    |> Seq.filter (fun z -> z >= least && z <= max most 0.3)
    |> Seq.sort
    |> Seq.toArray

/// The standard deviation of some values, and its error if they are independent and Gaussian.
let spreadOf (values: float[]) : float * float =
    let spread = Statistics.StandardDeviation values
    spread, spread / sqrt (2.0 * float (values.Length - 1))

/// For each depth that all of them have reached, each observer's H₀ over the true one, less 1.
let private excesses (survey: Survey) (depths: float[]) : float[][] =
    let byObserver = Array.zeroCreate<float[]> survey.Positions.Length

    Chunks.run byObserver.Length (fun observer ->
        let sources = survey.Sources observer

        byObserver[observer] <-
            depths
            |> Array.takeWhile (fun depth -> sources |> Array.exists (fun source -> source.Redshift = depth))
            |> Array.map (fun depth ->
                HubbleFit.rate survey.Vacuum (HubbleFit.within (depths[0], depth) sources) / survey.Hubble - 1.0))

    Array.init (byObserver |> Array.map _.Length |> Array.min) (fun depth ->
        byObserver |> Array.map (fun own -> own[depth]))

/// What one wave of today's linear density, of amplitude 1 and k in h/Mpc, adds to ln H₀. A source's peculiar velocity v along the line of sight gives
/// (1/ℋχ − 1) v (Hui and Greene, astro-ph/0512159), whose mean over the sphere of radius χ is −(1 − ℋχ) dD/d ln a × j₁(kχ)/kχ.
let private response (box: CosmicBox) (smooth: LightCone) (redshifts: float[]) : float -> float =
    let spheres =
        [|
            for time in Array.choose smooth.TimeOf redshifts do
                let z = box.Redshift time

                (1.0 - smooth.Hubble time * smooth.Distance time) * snd (box.Growth.Growing z),
                smooth.Distance time / box.Side z * box.Cosmology.Size
        |]

    fun k ->
        spheres
        |> Array.averageBy (fun (factor, radius) ->
            let x = k * radius
            -factor * (if x < 1e-2 then 1.0 / 3.0 else (sin x - x * cos x) / pown x 3))

/// Linear theory's spread for the whole spectrum.
let private ofSpectrum (box: CosmicBox) (response: float -> float) : float =
    let variance (logarithm: float) =
        let k = exp logarithm
        pown k 3 * box.Power.At k * pown (response k) 2 / (2.0 * Math.PI * Math.PI)

    let least, most = box.Power.Range
    sqrt (SimpsonRule.IntegrateComposite(Func<float, float> variance, log least, log (min most 3.0), 20_000))

/// The same for the box's own waves, which have the linear power of their shell on the last row. The mesh smooths the flow as it gathers the velocities,
/// and again as it interpolates them.
let private ofBox (box: CosmicBox) (last: PowerShell[]) : (float -> float) -> float =
    let shells, size = Shells(Planes(Peers.Alone, min box.Points (2 * box.Cubes))), box.Cosmology.Size
    let kOf (i: int) = 2.0 * Math.PI * shells.Waves[i].Length / size
    let expected, growth = shells.Means(kOf >> box.Power.At), fst (box.Growth.Growing last[0].Redshift)

    let power (i: int) =
        let j = int (Math.Round shells.Waves[i].Length) - 1
        let own = last[j].Comoving.GetValueOrDefault last[j].Linear / (growth * growth)
        own * box.Power.At(kOf i) / expected[j] * pown (VertexGrid.window box.Cubes shells.Waves[i]) 4

    fun response -> sqrt (shells.Sum(fun i -> 2.0 * power i * pown (response (kOf i)) 2) / pown size 3)

/// `even` is the same survey in even dust, if that could be followed. All but the depth are parts of the true H₀.
let table (survey: Survey) (theory: (CosmicBox * Cosmos) option) (even: Survey option) : Table =
    let all =
        if survey.Positions.Length > 1 && survey.Hubble > 0.0 && survey.Vacuum <= 1.0 then
            depths survey.Observer
        else
            [||]

    let reached = all |> Array.takeWhile (survey.Smooth.TimeOf >> Option.isSome)
    let found = excesses survey reached

    let ofEven =
        even
        |> Option.map (fun own -> excesses own reached)
        |> Option.filter (fun own -> own.Length >= found.Length)

    let linear =
        theory
        |> Option.map (fun (box, cosmos) ->
            let inBox = ofBox box (cosmos.Power |> Seq.groupBy _.Redshift |> Seq.last |> snd |> Seq.toArray)

            fun (index: int) ->
                let own = response box survey.Smooth reached[..index] in [| ofSpectrum box own; inBox own |])

    let columns =
        [|
            Columns.number "depth" "greatest redshift"
            Columns.number "mean" "mean of the fitted H₀ over the true one, less 1"
            Columns.number "spread" "its standard deviation among the observers"
            Columns.number "spread_error" "the error of that"
            if linear.IsSome then
                Columns.number "linear" "linear theory's spread"
                Columns.number "linear_box" "the same for the waves that the mesh has"
            if ofEven.IsSome then
                Columns.number "even" "the spread in even dust"
        |]

    let rowOf (index: int) (own: float[]) =
        let spread, error = spreadOf own

        [|
            yield! [ reached[index]; Array.average own; spread; error ]
            for predict in Option.toList linear do
                yield! predict index
            for dust in Option.toList ofEven do
                fst (spreadOf dust[index])
        |]

    Table(name, columns, 1.0, Array.mapi rowOf found)
