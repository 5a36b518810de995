/// What the rays show, taken together: their means, the smooth universe beside them, and the Ω_Λ that a fit would find.
module internal Regge.Optics.HubbleDiagram

open System
open MathNet.Numerics.Integration
open MathNet.Numerics.Interpolation
open Regge
open Regge.Numerics

let private apparent (beam: string) = Columns.number $"omega_lambda_{beam}" $"apparent Ω_Λ of d_{beam}"
let private fits = List.map apparent [ "affine"; "thin"; "wide" ]
let private scatter = Columns.number "z_scatter" "scatter of z, over 1 + z"
let private bias = Columns.number "z_bias" "mean of (1 + z) l/l₀ − 1"
let private size = Columns.number "cell_size" "size of the cells, H l"

let private counts =
    [
        Columns.number "rays_at_start" "rays that reach the start", RayEnding.Start
        Columns.number "rays_at_edge" "rays that meet an edge", RayEnding.Edge
        Columns.number "rays_grazing" "rays that graze a wall", RayEnding.Grazing
    ]

let private rays = Columns.number "rays" "rays"

let columns: Column[] = Array.ofList ([ size; scatter; bias ] @ fits @ rays :: List.map fst counts)

/// FLRW with the observer's H, density and Λ, looking back from a = 1. Each point is a, ȧ, the comoving distance χ and the
/// affine parameter, by Runge and Kutta's method on Eq. (3). It goes on until a is below `least`, or for a time `longest`.
let private smoothUniverse
    (density: float)
    (lambda: float)
    (hubble: float)
    (least: float)
    (longest: float)
    : float[][] =
    let slopes (y: float[]) =
        [| -y[1]; 4.0 * Math.PI * density / (3.0 * y[0] * y[0]) - lambda * y[0] / 3.0; 1.0 / y[0]; y[0] |]

    let ahead (y: float[]) (step: float) (slope: float[]) = Array.map2 (fun x dx -> x + step * dx) y slope

    (0.0, [| 1.0; hubble; 0.0; 0.0 |])
    |> Seq.unfold (fun (time, y) ->
        let k1 = slopes y
        let step = min (longest / 1000.0) (0.002 / (abs (y[1] / y[0]) + sqrt (abs (k1[1] / y[0]))))
        let k2 = slopes (ahead y (step / 2.0) k1)
        let k3 = slopes (ahead y (step / 2.0) k2)
        let k4 = slopes (ahead y step k3)
        let mean = Array.init 4 (fun i -> (k1[i] + 2.0 * (k2[i] + k3[i]) + k4[i]) / 6.0)
        if y[0] > least && time < longest then Some(y, (time + step, ahead y step mean)) else None)
    |> Seq.truncate 100_000
    |> Seq.toArray

/// For a redshift, and whether the universe was then expanding: the distance in that FLRW, and that of an empty beam.
let private smoothDistances
    (expansion: Expansion)
    (now: Motion)
    (most: float)
    (longest: float)
    : float -> bool -> (float * float) option =
    let density = expansion.Mass / (float expansion.Lattice.Cells * expansion.Lattice.CellVolume * pown now.Length 3)
    let hubble = now.Rate / now.Length
    let curvature = (8.0 * Math.PI * density + expansion.Lambda) / 3.0 - hubble * hubble
    let path = smoothUniverse density expansion.Lambda hubble (0.9 / (1.0 + max 0.0 most)) (4.0 * longest)

    let across (chi: float) =
        let angle = sqrt (abs curvature) * chi

        if angle = 0.0 then
            chi
        else
            chi * abs (if curvature > 0.0 then sin angle else sinh angle) / angle

    fun redshift isExpanding ->
        let a = 1.0 / (1.0 + redshift)

        seq { 1 .. path.Length - 1 }
        |> Seq.tryFind (fun i ->
            (path[i - 1].[0] - a) * (path[i].[0] - a) <= 0.0 && (path[i].[0] < path[i - 1].[0]) = isExpanding)
        |> Option.map (fun i ->
            let at k =
                Double.Lerp(path[i - 1].[k], path[i].[k], (a - path[i - 1].[0]) / (path[i].[0] - path[i - 1].[0]))

            a * across (at 2), at 3)
        |> Option.filter (fun (flrw, empty) -> flrw > 0.0 && Double.IsFinite(flrw + empty))

let points (expansion: Expansion) (time: float) (records: Records) : HubblePoint[] =
    let now = expansion.At time

    let means (stop: int) =
        let sum (term: int -> float) =
            Chunks.sum records.Reached.Length (fun ray ->
                if records.Reached[ray] > stop then term (records.Place(ray, stop)) else 0.0)

        let count = sum (fun _ -> 1.0)
        let mean = Array.init 4 (fun k -> sum (fun at -> records.Values[at + k]) / count)

        mean,
        sqrt (sum (fun at -> pown (records.Values[at] - mean[0]) 2) / count) * records.Lengths[stop]
        / now.Length

    let found = Array.init (Array.max records.Reached) means
    let most = found |> Array.fold (fun most (mean, _) -> max most mean[0]) 0.0
    let smooth = smoothDistances expansion now most (Array.fold max 0.0 records.Lookbacks)

    found
    |> Array.mapi (fun stop (mean, deviation) ->
        let lookback = records.Lookbacks[stop]

        HubblePoint(
            lookback,
            mean[0],
            deviation,
            mean[1..],
            smooth mean[0] ((expansion.At(time - lookback)).Rate > 0.0)
        ))

/// The Ω_Λ of the flat FLRW that best fits a distance, with H₀ free, in magnitudes, at z = 0.05, 0.1, …, 1. None unless
/// z rises through that range over at least four points.
let private fit (diagram: HubblePoint[]) (distance: HubblePoint -> float) : float option =
    let seen = diagram |> Array.filter (fun point -> point.Lookback > 0.0)

    let used =
        seen
        |> Array.tryFindIndex (fun point -> point.Redshift >= 1.0)
        |> Option.fold (fun all last -> Array.truncate (last + 1) all) seen

    let z = used |> Array.map _.Redshift

    if
        used.Length < 4
        || z[0] <= 0.0
        || z[0] > 0.25
        || Array.last z < 0.95
        || Array.pairwise z |> Array.exists (fun (a, b) -> b <= a)
    then
        None
    else
        let curve =
            CubicSpline.InterpolateNaturalSorted(
                z,
                used |> Array.map (fun point -> log (distance point / point.Redshift))
            )

        let data =
            [| for i in 1..20 -> 0.05 * float i |]
            |> Array.map (fun x -> x, curve.Interpolate x + log (x * (1.0 + x)))

        let rule = GaussLegendreRule(0.0, 1.0, 10)
        let nodes, weights = rule.Abscissas, rule.Weights

        let misfit (omega: float) =
            let comoving (x: float) =
                x
                * Array.fold2
                    (fun sum s w -> sum + w / sqrt ((1.0 - omega) * pown (1.0 + s * x) 3 + omega))
                    0.0
                    nodes
                    weights

            let residuals = data |> Array.map (fun (x, observed) -> observed - log (comoving x))
            let mean = Array.average residuals
            residuals |> Array.sumBy (fun r -> pown (r - mean) 2)

        // Above 8/7 such a universe has no z = 1.
        let slope (omega: float) = misfit (omega + 1e-4) - misfit (omega - 1e-4)

        if slope -20.0 < 0.0 && slope 1.14 > 0.0 then
            Some(Roots.narrow 1e-12 slope (-20.0, slope -20.0) (1.14, slope 1.14))
        else
            None

let diagnostics (now: Motion) (records: Records) (diagram: HubblePoint[]) : (Column * float) list =
    [
        size, abs now.Rate
        for last in Option.toList (Array.tryLast diagram) do
            scatter, last.Scatter
            bias, (1.0 + last.Redshift) * records.Lengths[diagram.Length - 1] / now.Length - 1.0
        for column, distance in List.zip fits [ (fun (point: HubblePoint) -> point.Affine); _.Thin; _.Wide ] do
            for omega in Option.toList (fit diagram distance) do
                column, omega
        rays, float records.Endings.Length
        for column, ending in counts do
            column,
            float (records.Endings |> Array.sumBy (fun own -> if obj.ReferenceEquals(own, ending) then 1 else 0))
    ]
