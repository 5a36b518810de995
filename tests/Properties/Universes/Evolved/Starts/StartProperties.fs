/// First slices of any particles.
module Regge.Properties.StartProperties

open System
open System.Threading
open Xunit
open Regge
open Regge.Lattices
open Regge.Numerics
open Regge.Universes.Evolved
open Regge.Properties.Evolutions

let hubble = 0.3

let inBox (cubes: int) =
    EvolvedScenario(Box = Box cubes, Matter = Matter.Particles, Hubble = hubble, MaxTime = 1.0, Samples = 2)

/// Equal particles of the critical density, with a velocity that depends on the place.
let internal setOf (places: Triple[]) (velocity: Triple -> Triple) : ParticleSet =
    {
        Mass = Array.create places.Length (3.0 * hubble * hubble / (8.0 * Math.PI) / float places.Length)
        Position = places
        Velocity = Array.map velocity places
    }

let internal grid (n: int) =
    Array.init (n * n * n) (fun p ->
        { X = float (p / n / n); Y = float (p / n % n) + 0.25; Z = float (p % n) + 0.5 }.Times(1.0 / float n))

let internal rest (_: Triple) = { X = 0.0; Y = 0.0; Z = 0.0 }

/// Half of them are on vertices, edges and faces.
[<Check(5)>]
let ``any number of particles start where they were put, with their velocities`` (seed: Fraction) =
    let random = seed.Stream

    let any (i: int) = if i % 2 = 0 then float (random.Next(-16, 32)) / 16.0 else random.NextDouble()
    let places = Array.init (3000 + random.Next 100) (fun i -> { X = any i; Y = any i; Z = any i })
    let set = setOf places (fun x -> { X = 1e-2 * Double.SinPi(2.0 * x.Y); Y = 2e-2; Z = 0.0 })
    let universe = universeWith set (inBox 4)
    let slice, matter = universe.Begin()
    let particles, drift = inOrder matter.Free.Value, set.Velocity |> Array.averageBy _.X
    assertHoused matter.Free.Value places.Length
    close 1e-12 (Array.sum set.Mass) universe.TotalMass

    for i in 0 .. places.Length - 1 do
        let gap = (Flow.position universe.Mesh.Layer.Value universe.Mesh.Complex particles[i]).Plus(-1.0, places[i])
        Assert.All([ gap.X; gap.Y; gap.Z ], (fun x -> near 1e-12 (Math.Round x) x))

        // A torus can carry no net momentum.
        let velocity =
            Flow.peculiar universe.Mesh.Complex (slice.Squared, hubble) particles[i]
            |> Flow.alongAxes particles[i].Cell

        near 1e-4 (set.Velocity[i].X - drift) velocity.X
        near 1e-4 0.0 velocity.Y

/// With a = 1, the lattice's current must be 8π times the particles' momentum, and shearing dust has v = v₀ sin(2πx)/a.
[<Fact>]
let ``the edges carry the particles' momentum, so shearing dust slows as it should`` () =
    let speed, places = 1e-3, grid 16

    let moving =
        universeWith (setOf places (fun x -> { X = 0.0; Y = speed * Double.SinPi(2.0 * x.X); Z = 0.0 })) (inBox 8)

    let momenta, still =
        (fst (moving.Begin())).Momentum, (fst ((universeWith (setOf places rest) (inBox 8)).Begin())).Momentum

    let layer, edges = moving.Mesh.Layer.Value, moving.Mesh.EdgeCount

    // Σ_v J_v sin 2πx, where an edge gives +2Δ δp to its head and as much less to its tail.
    let current =
        Array.init edges (fun e ->
            let wave (v: int) = Double.SinPi(2.0 * Boxes.coordinate layer v 0)

            2.0
            * Boxes.edgeVector layer.Box e 1
            * (momenta[e] - still[e])
            * (wave (Boxes.neighbour layer (e / 7) (e % 7)) - wave (e / 7)))

    close
        0.01
        (8.0 * Math.PI * moving.TotalMass * speed / 2.0 * VertexGrid.window 8 { I = 1; J = 0; K = 0 })
        (Array.sum current)

    let stepper = Stepper(moving, 1, CancellationToken.None)
    Assert.Equal(None, stepper.AdvanceTo(1.0, ignore))
    close 0.02 (speed / sqrt 2.0 / Math.Cbrt stepper.Level.Volume) (stepper.Row()["speed"])
    Assert.InRange(stepper.Row()["mass_error"], 0.0, 1e-4)

[<Fact>]
let ``a checkpoint tells apart particles that differ only in their places`` () =
    let identity (places: Triple[]) =
        let universe = universeWith (setOf places rest) (inBox 4)
        (Checkpoint.identity universe (snd (universe.Begin())) None).Value

    Assert.Equal<float>(identity (grid 8), identity (grid 8))
    Assert.NotEqual<float>(identity (grid 8), identity (Array.rev (grid 8)))
