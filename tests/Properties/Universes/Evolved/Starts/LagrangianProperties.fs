/// The start, the defaults and the warnings of a box with many particles.
module Regge.Properties.LagrangianProperties

open System
open System.Numerics
open Xunit
open Regge
open Regge.Numerics
open Regge.Universes.Evolved
open Regge.Properties.Histories

[<Check(3)>]
let ``a seed gives the same large modes for any number of particles, and those of the start at rest`` (seed: Fraction) =
    let own = seed.Stream.Next 100000

    let boxOf (along: Nullable<int>) =
        CosmicBox(Cosmology(Size = 800.0, Seed = own, StartRedshift = 49.0, Particles = along), Box 8)

    let shells, atRest = Shells(Planes(Peers.Alone, 8)), boxOf (Nullable())
    let scale = atRest.GrowthFromRest 0.0 * fst (atRest.Growth.Growing 49.0)

    for along in [ 16; 24 ] do
        let set = LagrangianStart.newtonian Peers.Alone (boxOf (Nullable along)) along
        let contrast = GridProperties.contrastOf (2 * along) set.Position set.Mass

        let pairs =
            Array.zip shells.Waves (Modes(atRest, shells).Contrasts)
            |> Array.filter (fun (wave, _) -> wave.Squared <= 4)

        let typical = pairs |> Array.averageBy (fun (_, mode) -> scale * mode.Magnitude)

        for wave, mode in pairs do
            near (0.02 * typical) 0.0 (contrast wave - mode * Complex(scale, 0.0)).Magnitude

[<Theory>]
[<InlineData(100.0, 64, 8)>]
[<InlineData(100.0, 40, 10)>]
[<InlineData(100.0, 8, 4)>]
[<InlineData(1000.0, 64, 16)>]
[<InlineData(100.0, 22, 8)>]
let ``the mesh is the coarsest that is well inside the horizon and fits the particles``
    (size: float, along: int, cubes: int)
    =
    let scenario = EvolvedScenario(Cosmology = Cosmology(Size = size, Particles = along))
    let layout = Model.Describe(Scenario.Evolved scenario)
    Assert.Equal((cubes, 0.1, 24.0), (layout.Box.X, layout.Softening.Value, scenario.Cosmology.StartRedshift))

let brief (change: EvolvedScenario -> unit) =
    let scenario = cosmic 4 (Cosmology(Size = 200.0, Particles = 8, Redshifts = [| 23.0 |]))
    change scenario
    scenario

[<Fact>]
[<Trait("Category", "Slow")>]
let ``what is not to be believed has a warning`` () =
    Assert.Empty(codes (solve (brief ignore)))
    let warns (code: string) (change: EvolvedScenario -> unit) = Assert.Contains(code, codes (solve (brief change)))
    warns "false-pattern" (fun s -> s.Cosmology.Particles <- 10)
    warns "softening" (fun s -> s.Softening <- Softening.Spacings 0.01)
    warns "softening" (fun s -> s.Softening <- Softening.Spacings 0.5)
    warns "softening" (fun s -> s.Softening <- Softening.Off)
    warns "early-start" (fun s -> s.Cosmology.Size <- 600.0)

    warns "late-start" (fun s ->
        s.Cosmology <- Cosmology(Size = 30.0, Particles = 8, StartRedshift = 2.0, Redshifts = [| 1.99 |]))

    warns "particle-grid" (fun s -> s.Cosmology <- Cosmology(Size = 300.0, Particles = 16, Redshifts = [| 2.0 |]))
    warns "light-on-mesh" (fun s -> s.Observer <- BoxObserver(Nside = 1, Redshifts = [| 0.01 |]))

[<Fact>]
let ``Newton's force warns of fast particles, and of cubes near the horizon`` () =
    let scenario = crossed 4 (3.0 / (8.0 * Math.PI)) 1.0 5.0
    scenario.Softening <- Softening.Spacings 0.2

    let given = codes (solve scenario)
    Assert.Contains("fast-particles", given)
    Assert.Contains("newton-near-horizon", given)

[<Fact>]
let ``impossible particles and softenings are refused`` () =
    let refused (words: string) (change: EvolvedScenario -> unit) = Assert.Contains(words, refusal (brief change))
    refused "must be even" (fun s -> s.Cosmology.Particles <- 9)
    refused "fewer than the mesh's" (fun s -> s.Box <- Box 12)
    refused "memory" (fun s -> s.Cosmology.Particles <- 2048)
    refused "from 4 to" (fun s -> s.Cosmology.Particles <- Int32.MinValue)
    refused "wider than a cube" (fun s -> s.Softening <- Softening.Spacings 2.01)

    // Eight particles are half a box apart, and a cube is a quarter.
    let few (spacings: float) =
        EvolvedScenario(
            Box = Box 4,
            Matter = Matter.Particles,
            Masses = [| GeneralMasses.Only(Sites.Cells, [| 0..96..672 |], Amount.Total 0.01) |],
            Softening = Softening.Spacings spacings
        )

    Assert.Contains("wider than a cube, which is 0.5 of them", refusal (few 0.51))
    Assert.Equal(None, Preparation.checkOnMesh (Setup.Of(few 0.5)))

    for spacings in [ 0.0; -0.1; nan ] do
        refused "must be positive" (fun s -> s.Softening <- Softening.Spacings spacings)

    Assert.Contains(
        "cubic box of particles",
        refusal (EvolvedScenario(Box = Box 4, Softening = Softening.Spacings 0.1))
    )
