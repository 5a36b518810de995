/// Starts from a table of particles, and from another code's initial conditions.
module Regge.Properties.GivenParticleProperties

open System
open Xunit
open Regge
open Regge.Numerics
open Regge.Universes.Evolved
open Regge.Properties.Histories

let sourceOf (particles: GivenParticle[]) =
    { new IInitialConditions with
        member _.Count = particles.Length
        member _.IsNewtonian = true
        member _.Read(first, count) = Array.sub particles first count
    }

let cosmology () = Cosmology(Size = 1500.0, StartRedshift = 9.0, Redshifts = [| 6.0 |])

/// What a Newtonian code would start that box from, in a random order, with masses in another unit.
let newtonian (seed: Fraction) (idOf: int -> uint64) =
    let own = cosmology ()
    own.Particles <- 8
    let set = LagrangianStart.newtonian Peers.Alone (CosmicBox(own, null)) 8

    let particles =
        Array.init 512 (fun p ->
            let x, v = set.Position[p], set.Velocity[p]
            GivenParticle(idOf p, x.X - 1.0, x.Y, x.Z, v.X, v.Y, v.Z, 7.0))

    seed.Stream.Shuffle particles
    let given = cosmology ()
    given.InitialConditions <- sourceOf particles
    cosmic 4 own, cosmic 4 given

[<Check(1)>]
let ``initial conditions give the history of the same start from a spectrum`` (seed: Fraction) =
    let own, given = newtonian seed (fun p -> UInt64.MaxValue - 511UL + uint64 p)
    let expected, (found, fields) = solve own, recordFields (Scenario.Evolved given)

    for wanted, shell in Seq.zip expected.Cosmos.Power found.Cosmos.Power do
        near 1e-6 1.0 (shell.Power / wanted.Power)

        if shell.Redshift = 9.0 then
            near 1e-9 1.0 (shell.Linear / shell.Power)

    // The first shell is several percent above Newton's, and that share falls as the horizon grows.
    for index in [ 0; 4 ] do
        let wanted, shell = expected.Cosmos.Power[index], found.Cosmos.Power[index]
        near 1e-3 (wanted.Linear / wanted.Comoving.Value) (shell.Linear / shell.Comoving.Value)

    let growth (history: History) = history.Cosmos.Power[4].Linear / history.Cosmos.Power[0].Linear
    near 1e-3 1.0 (growth found / growth expected)

    Assert.InRange(found.Cosmos.Sigma8, 0.7, 0.92)
    let ids = fields.Mesh.Value.Constants |> Seq.find _.Field.IsWide

    Assert.Equal<float>(
        [|
            for p in 0..511 do
                yield! [ float (p - 512); -1.0 ]
        |],
        ids.Values.ToArray()
    )

/// This move puts the particles' homes at whole spacings, as N-GenIC has them. On an unmoved mesh the power of even the first two shells would differ.
[<Fact>]
let ``a grid that would lie in the walls gives the same power, and keeps its places`` () =
    let own = Cosmology(Size = 300.0, Particles = 8, Redshifts = [| 6.0 |])
    let set = LagrangianStart.newtonian Peers.Alone (CosmicBox(own, null)) 8
    let places = set.Position |> Array.map _.Plus(-0.125, { X = 0.0; Y = 0.25; Z = 0.5 })

    let particles =
        Array.init 512 (fun p ->
            let x, v = places[p], set.Velocity[p] in GivenParticle(uint64 p, x.X, x.Y, x.Z, v.X, v.Y, v.Z, 1.0))

    let given =
        Cosmology(Size = 300.0, StartRedshift = 24.0, Redshifts = [| 6.0 |], InitialConditions = sourceOf particles)

    let expected, (found, fields) = solve (cosmic 4 own), recordFields (Scenario.Evolved(cosmic 4 given))

    for wanted, shell in Seq.zip expected.Cosmos.Power found.Cosmos.Power |> Seq.truncate 6 do
        near 2e-3 1.0 (shell.Power / wanted.Power)

    for place, kept in Seq.zip places (Array.chunkBySize 3 fields.Slices[0, "particle_position"]) do
        near
            2e-4
            0.0
            (abs (Math.IEEERemainder(place.Y - kept[1], 1.0)) + abs (Math.IEEERemainder(place.Z - kept[2], 1.0)))

[<Check(1)>]
let ``particles in any order, and with repeated numbers, have the same bits in any processes`` (seed: Fraction) =
    let _, given = newtonian seed (fun p -> uint64 (p / 3))
    given.Cosmology.Redshifts <- [| 8.8 |]
    SharingProperties.assertShared 3 "341 particles have the ID of another" given

/// A box of side 1 with H = 0.3, whose particles are moved from a grid by an offset in spacings.
let table (along: int) (offset: float) (velocity: float -> float * float * float) =
    let particles =
        Array.init (pown along 3) (fun p ->
            let inline at (index: int) = (float (index % along) + offset) / float along
            let vx, vy, vz = velocity (at (p / along / along))

            GivenParticle(
                0UL,
                at (p / along / along),
                at (p / along),
                at p,
                vx,
                vy,
                vz,
                0.27 / (8.0 * Math.PI * pown (float along) 3)
            ))

    EvolvedScenario(Box = Box 4, Start = Start.Particles(sourceOf particles), Hubble = 0.3, MaxTime = 4.0, Samples = 2)

/// Nothing depends on y, so each particle keeps its momentum along it.
[<Fact>]
let ``shearing dust slows as the box grows`` () =
    let scenario = table 12 0.5 (fun x -> 0.0, 0.01 * Double.SinPi(2.0 * x), 0.0)
    scenario.Box <- Box 6
    let history = solve scenario
    near 0.01 1.0 (history.Start["speed"] / (0.01 / sqrt 2.0))
    near 0.01 1.0 (history.End["speed"] * Math.Cbrt history.End["volume"] / history.Start["speed"])
    near 2e-3 1.0 history.Start["volume"]

[<Check(1)>]
let ``the energy of fast particles curves the first slice`` (seed: Fraction) =
    let random = seed.Stream
    let atRest = solve (table 8 0.3 (fun _ -> 0.0, 0.0, 0.0))
    let fast = solve (table 8 0.3 (fun _ -> 0.0, (if random.Next 2 = 0 then 0.3 else -0.3), 0.0))
    near 2e-3 (1.0 / sqrt 0.91) (fast.Start["volume"] / atRest.Start["volume"])

[<Fact>]
let ``a net momentum is taken out, with a warning`` () =
    let history = solve (table 4 0.3 (fun _ -> 0.01, 0.0, 0.0))
    Assert.Contains("(0.01, 0, 0)", warningOf "net-momentum" history)
    Assert.InRange(history.Start["speed"], 0.0, 1e-3)

[<Theory>]
[<InlineData(Double.NaN, 0.0, 1.0, "particle 1, counted from 0, is at (NaN")>]
[<InlineData(0.5, 200.0, 1.0, "200 times the speed of light")>]
[<InlineData(0.5, 0.0, -1.0, "has a mass of -1")>]
[<InlineData(0.5, 0.0, 0.0, "every mass is 0")>]
let ``an impossible particle is named`` (x: float, v: float, mass: float, words: string) =
    let scenario = table 4 0.0 (fun _ -> 0.0, 0.0, 0.0)

    scenario.Start <-
        Start.Particles(sourceOf [| GivenParticle(); GivenParticle(0UL, x, 0.0, 0.0, v, 0.0, 0.0, mass) |])

    Assert.Contains(words, refusal scenario)
    Assert.Contains(words, string (Model.Validate scenario))

[<Theory>]
[<InlineData(32768, 32)>]
[<InlineData(65536, 32)>]
[<InlineData(131072, 32)>]
[<InlineData(15625, 24)>]
[<InlineData(32767, 30)>]
let ``the side of a grid is told from the count`` (count: int, along: int) =
    Assert.Equal(along, Cosmology(InitialConditions = sourceOf (Array.zeroCreate count)).ParticlesAlong.Value)
