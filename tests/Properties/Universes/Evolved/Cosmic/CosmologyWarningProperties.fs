/// No wrong cosmology without a warning, and advice that works when it is followed.
module Regge.Properties.CosmologyWarningProperties

open System
open System.Text.RegularExpressions
open Xunit
open Regge
open Regge.Universes.Evolved
open Regge.Properties.Histories

let foreseen (cubes: int) (cosmology: Cosmology) =
    [
        for warning in (Model.Estimate(cosmic cubes cosmology)).Warnings -> warning.Code, warning.Message
    ]

let numberAfter (words: string) (message: string) =
    float (Regex.Match(message, words + @" ?([\d.E-]*\d)").Groups[1].Value)

[<Theory>]
[<InlineData(3e-8)>]
[<InlineData(1e-4)>]
let ``a row just after another changes nothing else, and is all but the same`` (gap: float) =
    let run (redshifts: float[]) =
        solve (cosmic 4 (Cosmology(Size = 400.0, StartRedshift = 9.0, Redshifts = redshifts)))

    let plain, close = run [| 7.0 / 3.0; 1.0 |], run [| 9.0 - gap; 7.0 / 3.0; 7.0 / 3.0 - gap; 1.0; 1.0 - gap |]
    Assert.Equal(Ending.MaxTime, close.EndReason)

    for row in 0..2 do
        Assert.Equal<float>(plain.Rows[row].Values, close.Rows[2 * row].Values)
        Assert.Equal(plain.Cosmos.Departures[row].EvenVolume, close.Cosmos.Departures[2 * row].EvenVolume)
        near 1e-5 close.Cosmos.Departures[2 * row].EvenHubble close.Cosmos.Departures[2 * row + 1].EvenHubble

        for column in [ "volume"; "hubble"; "density_max"; "lapse_min" ] do
            Generators.close (1e-4 + 2.0 * gap) plain.Rows[row].[column] close.Rows[2 * row + 1].[column]

[<Fact>]
let ``a history that is cut back has even dust's departure at each row that it keeps`` () =
    let redshifts = [| for i in 1..60 -> Math.Round(1.0 - float i / 60.0, 4) |]
    let unstable = cosmic 4 (Cosmology(Size = 100.0, StartRedshift = 1.0, Redshifts = redshifts))
    unstable.Step <- Nullable 0.24
    let history = solve unstable
    Assert.Equal(Ending.NoMove, history.EndReason)
    Assert.Contains("half the step confirms", history.Warnings[0].Message)
    Assert.Equal<float>(history.Column "z", history.Cosmos.Departures |> Seq.map _.Redshift)
    Assert.All(history.Cosmos.Departures, (fun departure -> near 0.01 0.0 departure.EvenVolume))

[<Fact>]
let ``particles can be evolved for a moment only`` () =
    let after (time: float) = solve (crossed 4 0.1 0.3 time)
    Assert.Equal(Ending.MaxTime, (after 1e-9).EndReason)
    near 1e-4 (after 1e-5).End["lapse_min"] (after 1e-9).End["lapse_min"]

    // Linear theory has N − 1 = −4πρδ/(k² + 12πρ) = −0.027 at the crest, of which four cubes resolve about half.
    Assert.InRange((after 1e-9).End["lapse_min"], 0.973, 0.99)

[<Theory>]
[<InlineData(150.0, 0)>]
[<InlineData(600.0, 2)>]
[<Trait("Category", "Slow")>]
let ``a resolved shell has linear theory's power, and a box with none says so`` (size: float) (today: int) =
    let history = solve (cosmic 8 (Cosmology(Size = size, StartRedshift = 19.0, Redshifts = [| 4.0; 0.0 |])))
    let resolved = history.Cosmos.Power |> Seq.filter _.IsResolved |> Seq.toList
    Assert.Equal<float>([ 19.0; 19.0; 4.0; 4.0 ] @ List.replicate today 0.0, resolved |> List.map _.Redshift)
    Assert.All(resolved, (fun shell -> close 0.08 shell.Linear shell.Power))
    Assert.Equal((today = 0), List.contains "no-resolved-shell" (codes history))

[<Fact>]
let ``the whole spectrum has the speed that an independent integral gives`` () =
    let history =
        solve (cosmic 4 (Cosmology(Size = 1000.0, OmegaMatter = 0.312, Spectrum = camb, StartRedshift = 3.0)))

    near 1.0 554.0 (history.Cosmos.LinearSpeed * Cosmology.SpeedUnit)

[<Fact>]
let ``a late start is warned of, with its errors and a start that mends it`` () =
    let late (start: float) =
        Cosmology(Size = 500.0, OmegaMatter = 1.0, StartRedshift = start, Redshifts = [| 2.0 |])

    let code, message = List.exactlyOne (foreseen 16 (late 2.5))

    // In Einstein–de Sitter G = (3x + 2x^(−3/2))/5, where x = a/a_i.
    let growth (x: float) = 0.6 * x + 0.4 * x ** -1.5
    Assert.Equal("late-start", code)
    near 1.0 (100.0 * (pown (3.0 * growth (3.5 / 3.0) / growth 3.5) 2 - 1.0)) (numberAfter "power is" message)
    Assert.Empty(foreseen 16 (late (numberAfter "start_redshift:" message)))

[<Check(40)>]
let ``every way out of an early start works`` (size: Fraction) (row: Fraction) =
    let cosmology () =
        Cosmology(Size = 10.0 ** size.Between(3.0, 4.2), Redshifts = [| row.Of [ 0.0; 1.0; 5.0; 20.0 ] |])

    let message = (Map(foreseen 16 (cosmology ())))["early-start"]

    let followed =
        [
            if message.Contains "start_redshift:" then
                foreseen
                    16
                    ((cosmology ()).With(fun other -> other.StartRedshift <- numberAfter "start_redshift:" message))
            if message.Contains "a box of" then
                foreseen (int (numberAfter "a box of" message)) (cosmology ())
            if message.Contains "size:" then
                let smaller = cosmology ()
                smaller.Size <- numberAfter "size:" message
                foreseen 16 smaller
        ]

    Assert.NotEmpty followed
    Assert.Empty(Seq.concat followed)

[<Fact>]
let ``a size in kpc, a box of too many steps and cubes lost in rounding are refused at once`` () =
    let refused (cubes: int) (size: float) =
        let scenario = cosmic cubes (Cosmology(Size = size))
        Assert.Equal(string (Model.Validate scenario), refusal scenario)
        Assert.Null(Model.ValidateQuickly scenario)
        refusal scenario

    Assert.Contains("If you mean 500000 kpc/h, use size: 500", refused 16 500000.0)
    Assert.Contains("at least 0.12", refused 4 0.02)
    Assert.Null(Model.Validate(cosmic 4 (Cosmology(Size = 0.12, Sigma8 = 0.1))))
    Assert.Contains("the limit is 10,000,000", refusal (EvolvedScenario(Box = Box 4, Masses = dust 1e-25 [])))

[<Fact>]
let ``densities times h squared, and modes lost in rounding, are warned of`` () =
    let physical = foreseen 16 (Cosmology(OmegaMatter = 0.143, OmegaBaryon = 0.0224))
    Assert.Equal<string>([ "physical-density"; "physical-density" ], List.map fst physical)

    Assert.Empty(
        foreseen
            16
            (Cosmology(
                OmegaMatter = numberAfter "omega_m:" (snd physical[0]),
                OmegaBaryon = numberAfter "omega_b:" (snd physical[1])
            ))
    )

    let faint (sigma8: float) =
        Cosmology(Size = 600.0, Sigma8 = sigma8, StartRedshift = 9.0, Redshifts = [| 0.0 |])

    let lost = solve (cosmic 4 (faint 1e-12))
    Assert.DoesNotContain(lost.Cosmos.Power, _.IsResolved)

    let first (sigma8: float) =
        (solve (cosmic 4 (faint sigma8))).Cosmos.Power[2] |> fun shell -> shell.Power / shell.Linear

    close 0.01 (first 1e-4) (first (numberAfter "sigma_8:" (warningOf "lost-in-rounding" lost)))

[<Fact>]
let ``a table that is not today's P is told for what it is, even when it is scaled`` () =
    let told (value: float -> float -> float) =
        let table = Spectrum(camb.K, Seq.map2 value camb.K camb.Power |> Seq.toArray)
        foreseen 16 (Cosmology(Spectrum = table, Sigma8 = 0.81)) |> List.map snd |> String.concat "\n"

    Assert.Equal("", told (fun _ p -> p))
    Assert.Equal("", told (fun k p -> p * exp -(k * k / 4.0)))
    Assert.Contains("Δ²", told (fun k p -> pown k 3 * p / (2.0 * Math.PI * Math.PI)))
    Assert.Contains("a transfer function T(k)", told (fun k p -> sqrt (p / k ** 0.96)))
    Assert.Contains("k²T(k)", told (fun k p -> k * k * sqrt (p / k ** 0.96)))
    Assert.Contains("P/8π³", told (fun _ p -> p / pown (2.0 * Math.PI) 3))
    near 6.0 99.0 (numberAfter "z ≈" (told (fun _ p -> p / pown 78.8 2)))
    Assert.Contains("non-linear", told (fun k p -> p + 350.0 / (1.0 + k ** 1.3)))
    Assert.Contains("far from", told (fun k _ -> 1000.0 * k))
    near 1e-5 0.84875 (Model.Estimate(cosmic 16 (Cosmology(Spectrum = camb, Sigma8 = 0.5)))).TableSigma8.Value

[<Fact>]
[<Trait("Category", "Slow")>]
let ``the estimate counts the steps that many rows add`` () =
    let scenario = cosmic 4 (Cosmology(Size = 2000.0, StartRedshift = 3.0, Redshifts = [| 2.0..0.01..2.99 |]))
    close 0.02 (solve scenario).Diagnostics["steps"] (Model.Estimate scenario).Steps

[<Fact>]
[<Trait("Category", "Slow")>]
let ``a backreaction that still changes with the mesh is not called settled`` () =
    let study =
        get (
            Model.Converge(
                cosmic 4 (Cosmology(Size = 600.0, StartRedshift = 9.0, Redshifts = [| 2.0 |])),
                [| 4; 6; 8 |],
                SolveOptions()
            )
        )

    for time in study.Times do
        for each in study.At time |> Seq.filter (fun each -> each.Limit.HasValue && not each.Order.HasValue) do
            if time > 0.0 || each.Column.Name = "volume" then
                close 1e-8 each.Values[0] each.Values[2]
