/// Beams of light in plane dust, by its geodesic equation. With E = √(q_x²/X² + (q_y² + q_z²)/Y²), which is 1 + z, a ray keeps
/// q_y and q_z, and towards the past
///
///     E dx/dt = −q_x/X²,     E dy/dt = −q_y/Y²,     E dq_x/dt = −q_x² X′/X³ − (q_y² + q_z²) Y′/Y³.
module internal Regge.Checks.ExactRays

open MathNet.Numerics.Interpolation
open Regge.Optics
open Regge.Numerics

/// A ray's place and its covector.
type private Ray = Triple * Triple

/// The distance at a redshift that a beam of the angle β measures, for an observer at x. `metric` gives X, Y, X′ and Y′ at any x, for each of an
/// odd number of evenly spaced times. The last is the observer's.
let distance
    (metric: (float -> float[])[])
    (interval: float)
    (x: float, beam: float)
    (redshift: float)
    (direction: Triple)
    : float =
    let energy (g: float[]) (q: Triple) = sqrt (pown (q.X / g[0]) 2 + (q.Y * q.Y + q.Z * q.Z) / (g[1] * g[1]))

    let rates (moment: int) ((place, q): Ray) : Ray =
        let g = metric[moment] place.X
        let over = 1.0 / energy g q
        let force = q.X * q.X * g[2] / pown g[0] 3 + (q.Y * q.Y + q.Z * q.Z) * g[3] / pown g[1] 3

        { X = q.X / (g[0] * g[0]); Y = q.Y / (g[1] * g[1]); Z = q.Z / (g[1] * g[1]) }.Times over,
        { X = force * over; Y = 0.0; Z = 0.0 }

    let ahead (step: float) ((place, q): Ray) ((speed, force): Ray) : Ray = place.Plus(step, speed), q.Plus(step, force)

    // One step of the classical Runge–Kutta method, over two intervals.
    let back (moment: int) (ray: Ray) =
        let k1 = rates moment ray
        let k2 = rates (moment - 1) (ahead interval ray k1)
        let k3 = rates (moment - 1) (ahead interval ray k2)
        let k4 = rates (moment - 2) (ahead (2.0 * interval) ray k3)

        List.fold2
            (fun sum weight k -> ahead (weight * interval / 3.0) sum k)
            ray
            [ 1.0; 2.0; 2.0; 1.0 ]
            [ k1; k2; k3; k4 ]

    let physical (g: float[]) (v: Triple) = { X = v.X * g[0]; Y = v.Y * g[1]; Z = v.Z * g[1] }

    let launch (ray: int) : Ray =
        { X = x; Y = 0.0; Z = 0.0 }, physical (Array.last metric x) (Beams.Direction(direction, beam, ray))

    let measure (moment: int, rays: Ray[]) =
        let g, q = metric[moment] (fst rays[0]).X, snd rays[0]
        let between (a: int) = physical g ((fst rays[a]).Plus(-1.0, fst rays[a + 1]))
        let heading = { X = q.X / g[0]; Y = q.Y / g[1]; Z = q.Z / g[1] }.Unit
        energy g q - 1.0, sqrt (abs ((between 1).Cross(between 3).Dot heading)) / (2.0 * sin beam)

    (metric.Length - 1, Array.init 5 launch)
    |> Seq.unfold (fun (moment, rays) ->
        if moment < 2 then
            None
        else
            Some(measure (moment, rays), (moment - 2, Array.map (back moment) rays)))
    |> Seq.takeWhile (fun (z, _) -> z < 1.2 * redshift)
    |> Seq.toArray
    |> Array.unzip
    |> fun (z, d) -> CubicSpline.InterpolateNaturalSorted(z, d).Interpolate redshift
