/// What an astronomer would conclude from the redshifts and distances of some sources, by fitting flat ΛCDM.
module internal Regge.Optics.HubbleFit

open MathNet.Numerics.Integration
open MathNet.Numerics.LinearAlgebra
open Regge
open Regge.Numerics

[<Struct>]
type Source = { Direction: Triple; Redshift: float; Distance: float }

let private pair (name: string) (label: string) =
    Columns.number name label, Columns.number $"{name}_error" $"error of the {label}"

let hubble, dipole, omega =
    pair "hubble_fit" "fitted H₀", pair "hubble_dipole" "dipole of H₀", pair "omega_lambda_fit" "fitted Ω_Λ"

let private towards =
    [| for axis in "xyz" -> Columns.number $"hubble_dipole_{axis}" $"dipole of H₀ along {axis}" |]

let columns: Column[] =
    [|
        for value, error in [ hubble; dipole; omega ] do
            yield! [ value; error ]

            if value = fst dipole then
                yield! towards
    |]

/// H₀ d_A at a redshift.
let distanceIn (vacuum: float) (z: float) : float =
    GaussLegendreRule.Integrate((fun x -> 1.0 / sqrt ((1.0 - vacuum) * pown (1.0 + x) 3 + vacuum)), 0.0, z, 32)
    / (1.0 + z)

/// The ln H₀ that each source gives, if Ω_Λ is known.
let private logarithms (vacuum: float) (sources: Source[]) : float[] =
    let expected = dict [ for z in sources |> Array.map _.Redshift |> Array.distinct -> z, distanceIn vacuum z ]
    sources |> Array.map (fun source -> log (expected[source.Redshift] / source.Distance))

/// The H₀ that some sources give together, if Ω_Λ is known.
let rate (vacuum: float) (sources: Source[]) : float = exp (Array.average (logarithms vacuum sources))

let within (least: float, most: float) (sources: Source[]) : Source[] =
    sources |> Array.filter (fun source -> source.Redshift >= least && source.Redshift <= most)

/// The Ω_Λ with which the magnitudes scatter least about one H₀. That needs three redshifts, and one of at least 0.3.
let private fitVacuum (sources: Source[]) : float option =
    let shells =
        sources
        |> Array.groupBy _.Redshift
        |> Array.map (fun (z, same) -> z, float same.Length, same |> Array.averageBy (_.Distance >> log))

    let misfit (vacuum: float) =
        let rates = shells |> Array.map (fun (z, count, distance) -> count, log (distanceIn vacuum z) - distance)
        let mean = (rates |> Array.sumBy (fun (count, rate) -> count * rate)) / float sources.Length
        rates |> Array.sumBy (fun (count, rate) -> count * pown (rate - mean) 2)

    let slope (vacuum: float) = misfit (vacuum + 1e-4) - misfit (vacuum - 1e-4)

    if
        shells.Length >= 3
        && sources |> Array.exists (fun source -> source.Redshift >= 0.3)
        && slope -20.0 < 0.0
        && slope 0.9999 > 0.0
    then
        Some(Roots.narrow 1e-12 slope (-20.0, slope -20.0) (0.9999, slope 0.9999))
    else
        None

/// The dipole D of ln H₀ = constant + D·n, by least squares; None unless the directions are spread over the sky.
let private fitDipole (sources: Source[]) (rates: float[]) : Vector<float> option =
    let design =
        CreateMatrix.DenseOfRowArrays(
            sources |> Array.map (fun s -> [| 1.0; s.Direction.X; s.Direction.Y; s.Direction.Z |])
        )

    let normal = design.TransposeThisAndMultiply design

    if normal.ConditionNumber() < 100.0 then
        Some(normal.Solve(design.TransposeThisAndMultiply(CreateVector.DenseOfArray rates)).SubVector(1, 3))
    else
        None

/// H₀ and its dipole come from the sources in a range of redshifts, with the fitted Ω_Λ or, failing that, the true one.
let private fitAll (trueVacuum: float, range: float * float) (sources: Source[]) : (Column * float) list =
    let vacuum, near = fitVacuum sources, within range sources

    [
        for found in Option.toList vacuum do
            fst omega, found
        if near.Length > 0 && defaultArg vacuum trueVacuum <= 1.0 then
            let rates = logarithms (defaultArg vacuum trueVacuum) near
            fst hubble, exp (Array.average rates)

            for vector in Option.toList (fitDipole near rates) do
                fst dipole, vector.L2Norm()
                yield! Array.zip towards (vector.ToArray())
    ]

/// The fits, and their errors from the sky's own unevenness. Neighbouring rays are not independent, so each error is the jackknife's
/// over the eight octants. It says nothing of the mesh's error.
let diagnostics (trueVacuum: float, range: float * float) (sources: Source[]) : (Column * float) list =
    // The octants are turned a little, so that no pixel of a HEALPix sky lies on a border.
    let octant (source: Source) =
        let n = source.Direction

        [ n.X + 1e-3 * n.Y; n.Y - 1e-3 * n.X; n.Z + 1e-3 * n.X + 2e-3 * n.Y ]
        |> List.fold (fun code x -> 2 * code + (if x > 0.0 then 1 else 0)) 0

    let octants = Array.map octant sources

    let without (left: int) =
        fitAll
            (trueVacuum, range)
            [|
                for i in 0 .. sources.Length - 1 do
                    if octants[i] <> left then
                        sources[i]
            |]

    let others = if (Array.distinct octants).Length = 8 then List.init 8 without else []

    fitAll (trueVacuum, range) sources
    @ [
        for value, error in [ hubble; dipole; omega ] do
            let samples = others |> List.choose (List.tryFind (fst >> (=) value)) |> List.map snd

            if samples.Length = 8 then
                error, sqrt (7.0 * (samples |> List.averageBy (fun x -> pown (x - List.average samples) 2)))
    ]
