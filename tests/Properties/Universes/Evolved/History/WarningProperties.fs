/// An evolved history is right, or says why it may not be.
module Regge.Properties.WarningProperties

open System
open Xunit
open Regge
open Regge.Checks
open Regge.Properties.Histories

/// δ̈ + 2Hδ̇ = 4πρδ gives a growth of 1.079 here, from δ̇ = 0.
[<Fact>]
let ``once Λ rules, the default shift follows linear growth and the geodesic one is doubted`` () =
    let scenario = EvolvedScenario(Box = Box(8, 4, 4), Lambda = 2.1, MaxTime = 1.7, Step = 0.01, Samples = 2)
    scenario.Masses <- dust 1e-4 [ Mode(1, 0, 0, 0.01, 0.0) ]
    let history = solve scenario
    near 0.01 1.079 (contrast history.End / contrast history.Start)
    Assert.Empty history.Warnings
    scenario.Shift <- Shift.Geodesic
    Assert.Contains("light-vertices", codes (solve scenario))

[<Theory>]
[<InlineData(7, 8, 0)>]
[<InlineData(8, 8, 0)>]
[<InlineData(0, -4, 4)>]
[<InlineData(0, 0, 8)>]
let ``a mode that the vertices take for another is refused`` (x: int, y: int, z: int) =
    let scenario = EvolvedScenario(Box = Box 8, Masses = dust 1.0 [ Mode(x, y, z, 0.01, 0.0) ])
    Assert.StartsWith("masses.0.modes.0.k: a box of 8³ cubes cannot hold", refusal scenario)
    Assert.NotNull(Model.Validate scenario)

    // A stored run is checked only this far when it is opened.
    Assert.Null(Model.ValidateQuickly scenario)

[<Theory>]
[<InlineData(2, "")>]
[<InlineData(4, "32 × 8 × 8")>]
[<InlineData(8, "64 × 16 × 16")>]
let ``a mode of fewer than eight cubes gets a warning with the box that it needs`` (waves: int, needed: string) =
    let masses = dust 0.01 [ Mode(1, 0, 0, 0.01, 0.0); Mode(waves, 0, 0, 0.01, 0.0) ]
    let history = solve (EvolvedScenario(Box = Box(16, 4, 4), Masses = masses, MaxTime = 0.01, Samples = 2))

    if needed = "" then
        Assert.Empty history.Warnings
    else
        Assert.Contains(needed, warningOf "coarse-mode" history)

[<Fact>]
let ``a step that levelling makes unstable is named as it was, and is harmless in one slab`` () =
    let scenario = EvolvedScenario(Box = Box 4, Start = Start.Wave 1e-4, Step = 0.124, MaxTime = 37.2, Samples = 101)
    let history = solve scenario
    Assert.NotEqual(Ending.MaxTime, history.EndReason)
    Assert.Contains("the step is 0.70 of", history.Warnings[0].Message)
    Assert.Contains("Use a step below 0.071", warningOf "long-step" history)
    scenario.MaxTime <- 3.72
    scenario.Samples <- 11
    Assert.Contains("long-step", codes (solve scenario))
    scenario.Samples <- 2
    Assert.DoesNotContain("long-step", codes (solve scenario))

/// Slabs of eight steps would resonate with the lattice after about 4,000 steps.
[<Fact>]
[<Trait("Category", "Slow")>]
let ``cells far smaller than the Hubble length follow Einstein and de Sitter for thousands of steps`` () =
    let history = solve (EvolvedScenario(Box = Box 4, Masses = dust 1e-11 [], MaxTime = 0.2, Samples = 3))
    Assert.Empty history.Warnings
    Assert.InRange(history.Diagnostics["steps"], 5000.0, 7000.0)
    close 1e-6 (ExactSolutions.flatDust 1e-11 1.0 0.0 0.2) history.End["volume"]
    near 1e-6 0.0 (contrast history.End)

[<Theory>]
[<InlineData(1000.0, 0.0, "5.1 of it. Use a box of at least 68 cubes")>]
[<InlineData(1.0, 2.1, "0.76 of it. Use a box of at least 12 cubes")>]
let ``cells that rival the Hubble length are named as the cause of no first slice`` (mass, lambda, words: string) =
    Assert.Contains(words, refusal (EvolvedScenario(Box = Box 4, Masses = dust mass [], Lambda = lambda)))

[<Check(3)>]
let ``a box that Λ crumples is expanding, and ends alike at any scale`` (size: Fraction) =
    let scaled (k: float) =
        solve (EvolvedScenario(Box = Box 4, Masses = dust (0.01 * k) [], Lambda = 2.1 / (k * k), Hubble = 1.0 / k))

    let factor = 10.0 ** size.Between(-6.0, 12.0)
    let history, other = scaled 1.0, scaled factor
    Assert.True(history.End["hubble"] < 0.0)
    Assert.Equal((HistoryKind.Expanding, history.EndReason), (other.Kind, other.EndReason))
    close 1e-5 history.End["t"] (other.End["t"] / factor)

[<Fact>]
let ``flat space is static`` () =
    let fromMasses = EvolvedScenario(Box = Box 4, Masses = [], Hubble = 0.0, MaxTime = 0.5, Samples = 3)
    let fromRates = EvolvedScenario(Box = Box 4, Start = Start.Rates(0.0, 0.0, 0.0), MaxTime = 0.5, Samples = 3)
    Assert.All([ fromMasses; fromRates ], (fun scenario -> Assert.Equal(HistoryKind.Static, (solve scenario).Kind)))

/// Progress is reported once a round, so the reports count the work.
[<Fact>]
let ``progress follows the work, most of which comes early in an expansion`` () =
    let reports = ResizeArray()

    let progress =
        { new IProgress<float> with
            member _.Report fraction = reports.Add fraction
        }

    let scenario = EvolvedScenario(Box = Box 4, Masses = dust 1e-3 [], Samples = 2)
    get (Model.Solve(scenario, SolveOptions(Progress = progress))) |> ignore
    near 0.05 0.5 reports[reports.Count / 2]

[<Fact>]
let ``three meshes find the order of the error, and bound the true one`` () =
    let scenario = EvolvedScenario(Box = Box(8, 4, 4), Hubble = 2.0, MaxTime = 1.0, Step = 0.05, Samples = 2)
    scenario.Masses <- dust 0.125 [ Mode(1, 0, 0, 0.2, 0.0) ]
    let study = get (Model.Converge scenario)
    let volume = study.At 1.0 |> Seq.find (fun each -> each.Column = Column.Volume)

    let exact =
        0.25
        * ExactSolutions.planeDust (fun x -> 4.0 * Math.PI * (1.0 + 0.2 * Double.CosPi(2.0 * x))) 2.0 1.0

    let missed = abs (volume.Values[2] - exact)
    Assert.Equal<int>([ 8; 12; 16 ], study.Meshes)
    Assert.Equal<float>([ 20.0; 30.0; 40.0 ], study.Histories |> Seq.map _.Diagnostics["steps"])
    near 0.1 2.0 volume.Order.Value
    Assert.InRange(volume.Error.Value, missed, 1.5 * missed)
    near (0.05 * missed) exact volume.Limit.Value

[<Check(50)>]
let ``extrapolation recovers a power law, and refuses values that do not settle`` (order: Fraction) (limit: Fraction) =
    let sizes, power = [| 1.0 / 8.0; 1.0 / 16.0; 1.0 / 20.0 |], order.Between(0.6, 4.0)
    let from (value: float -> float) = Extrapolated(Column.Volume, sizes, Array.map value sizes, 1e-12)
    let settling = from (fun h -> limit.Value - 3.0 * h ** power)
    near 1e-7 power settling.Order.Value
    near 1e-7 limit.Value settling.Limit.Value
    Assert.False((from (fun h -> h ** -power)).Limit.HasValue)
    Assert.False((from (fun h -> if h = sizes[1] then 1.0 else h)).Error.HasValue)
