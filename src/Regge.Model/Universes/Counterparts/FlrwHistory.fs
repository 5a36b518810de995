namespace Regge

open System
open Regge.Numerics

/// A moment of a smooth universe.
[<Struct>]
type internal Epoch =
    {
        Time: float
        /// The scale factor, over that of the first slice.
        Growth: float
        Hubble: float
    }

/// Follows an Flrw universe in time.
module internal FlrwHistory =

    /// One step of the classical Runge–Kutta method on Eq. (3), ä = −a₀/(2a²) + Λa/3.
    let private advance (dust: Flrw) (a: float, rate: float) (step: float) : float * float =
        let acceleration (a: float) = dust.Lambda * a / 3.0 - dust.Source / (2.0 * a * a)
        let first = acceleration a
        let second = acceleration (a + step * rate / 2.0)
        let third = acceleration (a + step * (rate + step * first / 2.0) / 2.0)
        let fourth = acceleration (a + step * (rate + step * second / 2.0))

        a + step * (rate + step * (first + second + third) / 6.0),
        rate + step * (first + 2.0 * (second + third) + fourth) / 6.0

    /// (t, a, ȧ) from t = 0 until a time, until a has grown by a factor, or until it has all but vanished; and whether one
    /// of those came. A static universe meets none.
    let follow
        (dust: Flrw)
        (first: float)
        (hubble: float)
        (until: float)
        (growth: float)
        : (float * float * float)[] * bool =
        let rows = ResizeArray [ 0.0, first, hubble * first ]

        let rec go (time: float) (a: float) (rate: float) =
            // A step of 0.4% of the shortest time scale keeps the error near 10⁻¹¹.
            let natural = 0.004 / (abs rate / a + sqrt (abs dust.Source / (a * a * a) + abs dust.Lambda))
            let step = min natural (until - time)
            let excess (step: float) = fst (advance dust (a, rate) step) - growth * first

            if not (Double.IsFinite step) || rows.Count > 50_000 then
                false
            else
                let isLast = step < natural || excess step >= 0.0
                let step = if excess step > 0.0 then Roots.between excess 0.0 step else step
                let a, rate = advance dust (a, rate) step
                rows.Add((time + step, a, rate))
                isLast || a < 1e-7 * first || go (time + step) a rate

        let ended = go 0.0 first (hubble * first)
        rows.ToArray(), ended

    /// When FLRW has collapsed or grown tenfold; None if it does neither.
    let lifetime (dust: Flrw) (first: float) (hubble: float) : float option =
        match follow dust first hubble infinity 10.0 with
        | rows, true -> rows |> Array.last |> (fun (time, _, _) -> Some time)
        | _, false -> None

    /// FLRW from t = 0 to a later time. If it collapses sooner, its last epoch lasts until then.
    let epochs (dust: Flrw) (first: float) (hubble: float) (until: float) : Epoch[] =
        let found =
            fst (follow dust first hubble until infinity)
            |> Array.map (fun (time, a, rate) -> { Time = time; Growth = a / first; Hubble = rate / a })
            |> Array.distinctBy _.Time

        let last = Array.last found
        if last.Time < until then Array.append found [| { last with Time = until } |] else found

    /// In flat space the time since the big bang is (2/3) S(q a^{3/2})/(q H₀ √Ω_m), where q² = |1 − Ω_m|/Ω_m, and S is arsinh or arcsin.
    let private bent (matter: float) (whenPositive: float -> float) (whenNegative: float -> float) (x: float) : float =
        let q = sqrt (abs (1.0 - matter) / matter)

        if matter = 1.0 then x
        elif matter < 1.0 then whenPositive (q * x) / q
        else whenNegative (q * x) / q

    /// That time at a redshift, given H₀ and Ω_m.
    let flatAge (hubble: float, matter: float) (z: float) : float =
        2.0 / 3.0 * bent matter Math.Asinh Math.Asin ((1.0 + z) ** -1.5) / (hubble * sqrt matter)

    /// The redshift at such a time.
    let flatRedshift (hubble: float, matter: float) (age: float) : float =
        bent matter sinh sin (1.5 * age * hubble * sqrt matter) ** (-2.0 / 3.0) - 1.0
