/// Newton's force below the mesh.
module Regge.Properties.FineGravityProperties

open System
open System.Threading
open Xunit
open Regge
open Regge.Numerics
open Regge.Universes.Evolved
open Regge.Properties.Evolutions
open Regge.Properties.GridProperties


let internal size (vector: Triple) = sqrt (vector.Dot vector)

let internal evolved (universe: Universe) (time: float) =
    let stepper = Stepper(universe, 1, CancellationToken.None)
    Assert.Equal(None, stepper.AdvanceTo(time, ignore))
    stepper

let internal velocities (universe: Universe) (stepper: Stepper) =
    inOrder stepper.Matter.Free.Value
    |> Array.map (fun particle ->
        Flow.peculiar universe.Mesh.Complex (stepper.Current.Squared, stepper.Level.Hubble) particle
        |> Flow.alongAxes particle.Cell)

[<Check(4)>]
let ``the grid and the pairs give Ewald's force on any particles, keep momentum, and have the same bits in any processes``
    (seed: Fraction)
    (soft: Fraction)
    =
    let random, softening = seed.Stream, soft.Between(0.002, 0.03) * (if seed.Value < 0.3 then 8.0 else 1.0)
    let count = 64 + random.Next 200
    let places = Array.init count (fun i -> (anywhere random).Times(if i % 2 = 0 then 0.1 else 1.0))
    let masses = Array.init count (fun _ -> 0.1 + random.NextDouble())
    let points, turn = pointsOf places masses, random.Next 100

    let foundBy (processes: int) =
        Processes.together processes (fun own ->
            let force = NewtonianForce(Peers(own, CancellationToken.None), count, softening)
            let share () = Array.splitInto processes points |> Array.item own.Rank

            // The second call has a cut that is balanced by the work of the first.
            force.At(share (), turn + 1) |> ignore
            force.At(share (), turn))
        |> Array.collect (Array.map (fun pull -> { X = float pull.X; Y = float pull.Y; Z = float pull.Z }))

    let pulls = foundBy 1
    Assert.Equal<Triple>(pulls, foundBy (2 + random.Next 4))
    let sum (terms: Triple seq) = terms |> Seq.reduce (fun sum term -> sum.Plus(1.0, term))
    let typical = Array.averageBy size pulls

    for i in 0..5 do
        let others =
            [
                for j in 0 .. count - 1 do
                    if j <> i then
                        (Ewald.pull softening (Ewald.nearest (places[i].Plus(-1.0, places[j])))).Times masses[j]
            ]

        near (0.01 * typical) 0.0 (size (pulls[i].Plus(-1.0 / (4.0 * Math.PI * Array.sum masses), sum others)))

    near
        (1e-5 * typical * Array.sum masses)
        0.0
        (size (sum (Seq.map2 (fun (pull: Triple) mass -> pull.Times mass) pulls masses)))

/// Probes lie round the particle from a third of the softening to half the box. The run without it takes out the dust's own pull. The
/// lapse needs a few slabs to settle, so the pull is measured in the last eight of sixteen.
let pullsByTheLaw (cubes: int) =
    let random, hubble, time, probes = Random cubes, 0.002, 3.0, 600
    let total, centre = 3.0 * hubble * hubble / (8.0 * Math.PI), anywhere random

    let direction () =
        Seq.initInfinite (fun _ -> Ewald.nearest (anywhere random)) |> Seq.find (fun x -> size x < 0.5)

    let offsets =
        Array.init probes (fun _ -> direction () |> fun x -> x.Times(0.5 * 0.002 ** random.NextDouble() / size x))

    let dust = LagrangianStart.grid 32 total

    let after (heavy: float) =
        let places =
            Array.concat
                [ offsets |> Array.map (fun x -> Flow.wrapped (centre.Plus(1.0, x))); [| centre |]; dust.Position ]

        let masses = Array.concat [ Array.create probes (1e-15 * total); [| heavy |]; dust.Mass ]

        let scenario =
            EvolvedScenario(
                Box = Box cubes,
                Matter = Matter.Particles,
                Hubble = hubble,
                MaxTime = time,
                Softening = Softening.Spacings 0.1
            )

        let universe =
            universeWith { Mass = masses; Position = places; Velocity = Array.zeroCreate places.Length } scenario

        let stepper = Stepper(universe, 1, CancellationToken.None)

        let momenta (slabs: int list) =
            slabs
            |> List.iter (fun slab -> Assert.Equal(None, stepper.AdvanceTo(time * float slab / 16.0, ignore)))

            velocities universe stepper
            |> Array.map _.Times(Math.Cbrt(stepper.Level.Volume / universe.First.Level.Volume))

        let early = momenta [ 1..8 ]
        momenta [ 9..16 ] |> Array.mapi (fun i late -> late.Plus(-1.0, early[i]))

    let heavy, softening = 2e-4 * total, 0.1 / Math.Cbrt(float (probes + 1 + dust.Mass.Length))
    let pulled, free = after heavy, after (1e-15 * total)

    // In Einstein–de Sitter, a v changes by m g ∫ dt/a.
    let impulse =
        heavy * 2.0 * (Math.Cbrt(1.0 + 1.5 * hubble * time) - Math.Cbrt(1.0 + 0.75 * hubble * time))
        / hubble

    // More mass at the same H takes more room, which weakens the dust's own pull.
    let weakened = (1.0 + heavy / total) ** (-2.0 / 3.0)

    // The periodic force vanishes on the box's faces, so an error is taken over the pull of the nearest image alone.
    let errors =
        offsets
        |> Array.mapi (fun i x ->
            let exact = Ewald.pull softening x

            size (pulled[i].Plus(-weakened, free[i]).Times(1.0 / impulse).Plus(-1.0, exact))
            / (if size x > 0.1 then 1.0 / x.Dot x else size exact))

    Assert.InRange(Array.max errors, 0.0, 0.01)

[<Fact>]
let ``one heavy particle pulls by the softened law at all distances`` () = pullsByTheLaw 8

[<Fact>]
[<Trait("Category", "Slow")>]
let ``it does so on any mesh`` () = List.iter pullsByTheLaw [ 4; 16 ]

let halos (cubes: int) (along: int) (size: float) =
    cosmic cubes (Cosmology(Size = size, Particles = along, Amplitudes = Amplitudes.Fixed, Redshifts = [| 0.0 |]))

/// The binding energy is found from the particles' places alone: Ewald's energy less the mesh's own, since the start.
[<Fact>]
[<Trait("Category", "Slow")>]
let ``the poles' mass shows the binding energy below the mesh, and halos keep their momentum`` () =
    let scenario = halos 4 16 60.0
    let universe, even = universeOf scenario, Setup.Of(scenario)

    let below (stepper: Stepper) =
        let mass = stepper.Matter.Mass
        let ofMesh = 2.0 * Math.PI * Array.sum (Array.map2 (*) mass (VertexGrid.potential 4 mass)) / universe.TotalMass

        Ewald.energy
            (0.1 / 16.0)
            (inOrder stepper.Matter.Free.Value
             |> Array.map (Flow.position universe.Mesh.Layer.Value universe.Mesh.Complex))
        - ofMesh

    let first, stepper = below (Stepper(universe, 1, CancellationToken.None)), evolved universe universe.MaxTime
    let binding = universe.TotalMass * (below stepper - first) / Math.Cbrt stepper.Level.Volume

    let dust =
        get (
            Preparation.ofParticles
                { even with Softening = None }
                (LagrangianStart.grid 16 universe.TotalMass)
                CancellationToken.None
        )

    let beside = Stepper(dust, 1, CancellationToken.None)
    stepper.Slabs |> Array.iter (fun slab -> beside.Repeat(slab, ignore))
    let measured = (Array.sum stepper.Current.PoleMass - Array.sum beside.Current.PoleMass) / universe.TotalMass
    let speeds = velocities universe stepper
    let drift = size (speeds |> Array.reduce (fun sum v -> sum.Plus(1.0, v))) / Array.sumBy size speeds
    Assert.InRange(binding, -1e-4, -1e-7)
    close 0.1 binding measured
    near 2e-3 0.0 drift

[<Fact>]
[<Trait("Category", "Slow")>]
let ``the same particles have the same power on any mesh`` () =
    let power (cubes: int) =
        let scenario = halos cubes 32 250.0
        scenario.Cosmology.Redshifts <- [| 3.0 |]

        [|
            for shell in (Histories.solve scenario).Cosmos.Power do
                if shell.Redshift = 3.0 then
                    shell.Power
        |]

    let middle = power 8

    for cubes in [ 4; 16 ] do
        let other = power cubes
        Array.iter2 (close 0.01) middle other

[<Fact>]
[<Trait("Category", "Slow")>]
let ``near the horizon the first shell follows relativity's linear theory, and not Newton's`` () =
    let cosmology =
        Cosmology(
            Size = 1500.0,
            Particles = 32,
            StartRedshift = 9.0,
            Amplitudes = Amplitudes.Fixed,
            Redshifts = [| 4.0; 0.0 |]
        )

    let shells = (Histories.solve (EvolvedScenario(Cosmology = cosmology))).Cosmos.Power
    let first = [ for _, row in Seq.groupBy (fun (shell: PowerShell) -> shell.Redshift) shells -> Seq.head row ]

    for shell in first do
        close 0.01 shell.Linear shell.Power

    near 0.01 1.073 (first[0].Power / first[0].Comoving.Value)
