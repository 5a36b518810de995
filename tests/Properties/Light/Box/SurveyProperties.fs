/// Several observers in a box, and what a supernova survey would record.
module Regge.Properties.SurveyProperties

open System
open Xunit
open Regge
open Regge.Properties.Histories

let surveyed (observer: BoxObserver) =
    let scenario =
        cosmic 4 (Cosmology(Size = 600.0, StartRedshift = 3.0, Amplitudes = Amplitudes.Fixed, Redshifts = [| 0.0 |]))

    scenario.Observer <- observer
    scenario

let tableOf (name: string) (history: History) = (history.Tables |> Seq.find (fun table -> table.Name = name)).Rows

[<Check(1)>]
[<Trait("Category", "Slow")>]
let ``each observer sees and fits exactly what it would alone, in any processes`` (seed: Fraction) =
    let place, redshifts = [| seed.Value; 0.25; 0.9 |], [| 0.05; 0.2 |]

    let several =
        surveyed (BoxObserver(Positions = [| [| 0.5; 0.5; 0.5 |]; place; place |], Nside = 1, Redshifts = redshifts))

    let alone, shared =
        solve (surveyed (BoxObserver(Position = place, Nside = 1, Redshifts = redshifts))), solve several

    for observer in 1..2 do
        let rows = [| for row in shared.BoxSkies[observer].Rows -> Seq.toArray row.Values |]
        Assert.Equal<float[]>(SkyProperties.rowsOf alone |> Array.map (Array.append [| float observer |]), rows)
        Assert.Equal(alone.Diagnostics["hubble_fit"], (tableOf "observers" shared).[observer].["hubble_fit"])

    SharingProperties.assertShared 2 "max-time" several

/// A source's velocity along the line of sight, less the observer's, changes its distance by (1 − 1/ℋχ) v_source + v_observer/ℋχ.
[<Fact>]
[<Trait("Category", "Slow")>]
let ``in the frame of the CMB the residuals are those of the sources' own velocities`` () =
    let rows (frame: ObserverFrame) =
        let scenario =
            surveyed (BoxObserver(Position = [| 0.3; 0.4; 0.9 |], Nside = 2, Redshifts = [| 0.05 |], Frame = frame))

        scenario.Box <- Box 8
        (solve scenario).BoxSky.Rows

    let unexplained (row: Row) =
        let along = (row["vx"] * row["dx"] + row["vy"] * row["dy"] + row["vz"] * row["dz"]) / Cosmology.SpeedUnit
        let hubbleTimesDistance = sqrt (0.31 * pown 1.05 3 + 0.69) * row["d_smooth"] / (1.05 * 1.05 * 2997.92458)
        row["mu_residual"] * log 10.0 / 5.0 - (1.0 - 1.0 / hubbleTimesDistance) * along

    let size (value: Row -> float) (all: seq<Row>) = sqrt (all |> Seq.averageBy (fun row -> pown (value row) 2))
    let atRest = rows ObserverFrame.Cmb
    let scatter = size (fun row -> row["mu_residual"] * log 10.0 / 5.0) atRest
    Assert.InRange(size unexplained atRest / scatter, 0.0, 0.15)
    Assert.InRange(size unexplained (rows ObserverFrame.Matter) / scatter, 0.7, 10.0)

    for row in atRest do
        near 1e-12 (5.0 * log10 (row["d_luminosity"] / row["d_smooth"])) row["mu_residual"]
        near 1e-3 155.544 row["d_smooth"]

        for axis, start in [ "x", 180.0; "y", 240.0; "z", 540.0 ] do
            near
                0.5
                0.0
                (Math.IEEERemainder(row["p" + axis] - start - row["d" + axis] * row["d_luminosity"] / 1.05, 600.0))

[<Fact>]
[<Trait("Category", "Slow")>]
let ``the spread of the fitted Hubble rate is linear theory's, and the mesh adds little`` () =
    let scenario =
        cosmic
            8
            (Cosmology(
                Size = 800.0,
                StartRedshift = 9.0,
                Particles = 16,
                Amplitudes = Amplitudes.Fixed,
                Redshifts = [| 0.0 |]
            ))

    scenario.Observer <- BoxObserver(Count = 100, Nside = 1, Redshifts = [| 0.05; 0.1 |], Fit = [| 0.0; 0.05 |])
    let history = solve scenario
    let rows = tableOf "hubble_spread" history
    Assert.Equal<float>([ 0.05; 0.1 ], [ for row in rows -> row["depth"] ])
    near 1e-9 (68.0 * rows[0].["spread"]) history.Diagnostics["hubble_spread"]

    for row in rows do
        near (2.0 * row["spread_error"]) row["linear_box"] row["spread"]
        Assert.InRange(row["even"], 1e-6, 0.2 * row["spread"])
        Assert.InRange(row["linear"] / row["linear_box"], 1.1, 2.0)

[<Fact>]
let ``a survey that cannot be made is refused`` () =
    let ofVertices = EvolvedScenario(Box = Box 4, Observer = BoxObserver(Frame = ObserverFrame.Cmb))
    Assert.Contains("cmb needs matter: particles", refusal ofVertices)
    Assert.Contains("holds none of the observer's redshifts", refusal (surveyed (BoxObserver(Fit = [| 0.06; 0.09 |]))))
    Assert.Contains("the least redshift and the greatest", refusal (surveyed (BoxObserver(Fit = [| 0.1 |]))))
    Assert.Contains("and not 0", refusal (surveyed (BoxObserver(Positions = [||]))))
    Assert.Contains("1,536,000 rays", refusal (surveyed (BoxObserver(Count = 2000))))
