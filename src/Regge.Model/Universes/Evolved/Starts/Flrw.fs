/// The FLRW universe that has an evolved one's mass, Λ and first Hubble rate.
module internal Regge.Universes.Evolved.Flrw

open System
open Regge
open Regge.Numerics

/// The scale factor at which ȧ/a = H by Eq. (2), the smaller if there are two; None if there is none.
let radiusAt (dust: Friedmann) (hubble: float) : float option =
    List.tryHead (Friedmann.restRadii { dust with Lambda = dust.Lambda - 3.0 * hubble * hubble })

/// One step of the classical Runge–Kutta method on Eq. (3), ä = −a₀/(2a²) + Λa/3.
let private advance (dust: Friedmann) (a: float, rate: float) (step: float) : float * float =
    let acceleration (a: float) = dust.Lambda * a / 3.0 - dust.Source / (2.0 * a * a)
    let first = acceleration a
    let second = acceleration (a + step * rate / 2.0)
    let third = acceleration (a + step * (rate + step * first / 2.0) / 2.0)
    let fourth = acceleration (a + step * (rate + step * second / 2.0))

    a + step * (rate + step * (first + second + third) / 6.0),
    rate + step * (first + 2.0 * (second + third) + fourth) / 6.0

/// (t, a, ȧ) from t = 0 until a time, until a has grown by a factor, or until it has all but vanished; and whether one
/// of those came. A static universe meets none.
let private follow
    (dust: Friedmann)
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
let lifetime (dust: Friedmann) (first: float) (hubble: float) : float option =
    match follow dust first hubble infinity 10.0 with
    | rows, true -> rows |> Array.last |> (fun (time, _, _) -> Some time)
    | _, false -> None

/// FLRW from t = 0 to a later time. If it collapses sooner, its last epoch lasts until then.
let epochs (dust: Friedmann) (first: float) (hubble: float) (until: float) : Epoch[] =
    let found =
        fst (follow dust first hubble until infinity)
        |> Array.map (fun (time, a, rate) -> { Time = time; Growth = a / first; Hubble = rate / a })
        |> Array.distinctBy _.Time

    let last = Array.last found
    if last.Time < until then Array.append found [| { last with Time = until } |] else found

/// FLRW from the scale factor `first`, over a history's times.
let beside (history: History) (dust: Friedmann) (first: float) (hubble: float) : Counterpart =
    let steps, _ = follow dust first hubble history.End[Column.Time.Name] infinity
    let count = min steps.Length 400

    let later =
        Array.init count (fun i ->
            let time, a, rate = steps[i * (steps.Length - 1) / max 1 (count - 1)]
            [| time; a; dust.UnitVolume * a * a * a; 3.0 * dust.UnitVolume * a * a * rate |])

    let isMirrored = not (isNull history.TimeSymmetry)

    Counterpart(
        "FLRW",
        (if isMirrored then
             Rows.bothSides Counterpart.Layout.ColumnArray (2 * count - 1) later
         else
             later)
    )
