namespace Regge.Optics

open MathNet.Numerics.Interpolation
open Regge
open Regge.Numerics

/// Redshift and distance along the past light cone of an observer at the time `now`, in flat space with some epochs that reach that far.
[<Sealed>]
type internal LightCone(epochs: Epoch[], now: float) =
    let times = epochs |> Array.map _.Time

    let logarithm =
        CubicSpline.InterpolateHermiteSorted(times, epochs |> Array.map (_.Growth >> log), epochs |> Array.map _.Hubble)

    let stretchAt (time: float) = exp (logarithm.Interpolate now - logarithm.Interpolate time)

    /// 1 + z, whose integral over t is the comoving distance.
    let stretch =
        CubicSpline.InterpolateHermiteSorted(
            times,
            Array.map stretchAt times,
            epochs |> Array.map (fun epoch -> -epoch.Hubble * stretchAt epoch.Time)
        )

    member _.Now: float = now
    member _.Hubble(time: float) : float = logarithm.Differentiate time

    /// 1 + z of light that set out at a time.
    member _.Stretch(time: float) : float = stretchAt time

    /// The angular-diameter distance of its source.
    member _.Distance(time: float) : float = stretch.Integrate(time, now) / stretchAt time

    /// The latest time with a redshift; None if that is before the first slice.
    member _.TimeOf(redshift: float) : float option =
        let excess (time: float) = stretchAt time - 1.0 - redshift

        times
        |> Array.tryFindBack (fun time -> time < now && excess time >= 0.0)
        |> Option.map (fun time -> Roots.between excess time now)
