/// A box's potential, frame dragging and spheres.
module Regge.Properties.GeometryMeasureProperties

open System
open System.Numerics
open Xunit
open Regge
open Regge.Numerics
open Regge.Universes.Evolved
open Regge.Properties.Histories

let k = 2.0 * Math.PI

/// Dust with H = 0.3 and eight particles a cube, from a = 1 to 4. `wave` gives a particle's v_y and its relative mass, from its x. The grid has points
/// at the origin, so the mesh must be moved off it. Left in the walls, it would give twice the potential.
let dustIn (cubes: int) (wave: float -> float * float) =
    let along = 2 * cubes
    let grid = LagrangianStart.grid along (0.27 / (8.0 * Math.PI))

    let particles =
        (grid.Position, grid.Mass)
        ||> Array.map2 (fun home mass ->
            let x = home.Plus(-1.0, grid.Position[0])
            let speed, weight = wave x.X
            GivenParticle(0UL, x.X, x.Y, x.Z, 0.0, speed, 0.0, mass * weight))

    let start = Start.Particles(GivenParticleProperties.sourceOf particles)

    EvolvedScenario(
        Box = Box cubes,
        Start = start,
        Hubble = 0.3,
        MaxTime = 14.0 / 0.9,
        Samples = 2,
        Geometry = BoxGeometry()
    )

/// The relative errors of a field's wave at a = 1 and 4, by the lattice, and at a = 4 by the particles.
let errors
    (scenario: EvolvedScenario)
    (field: string, part: int, column: string)
    (shape: float -> float)
    (exact: float -> float)
    =
    let history, fields = recordFields (Scenario.Evolved scenario)

    let xs =
        fields.Mesh.Value.Constants
        |> Seq.find (fun own -> own.Field.Name = "vertices")
        |> _.Values.ToArray()
        |> Array.chunkBySize 3

    let amplitude (row: int) =
        let values = fields.Slices[row, field] |> Array.splitInto xs.Length

        2.0
        * Array.average (Array.map2 (fun (x: float[]) (own: float[]) -> own[part] * shape x[0]) xs values)

    // The first shell has 9 waves, and only one of them has any power.
    let first = SurveyProperties.tableOf "potentials" history |> Seq.find (fun row -> row["t"] > 0.0)
    near 0.02 1.0 (6.0 * sqrt first[column] / abs (amplitude 1))

    amplitude 0 / exact 1.0 - 1.0,
    amplitude 1 / exact 4.0 - 1.0,
    6.0 * sqrt first[column + "_matter"] / abs (exact 4.0) - 1.0

let ofShear (cubes: int) =
    errors (dustIn cubes (fun x -> 1e-3 * sin (k * x), 1.0)) ("frame_dragging", 1, "b") (fun x -> sin (k * x)) (fun a ->
        -6.0 * 0.09e-3 / pown (k * a) 2)

let ofDensity (cubes: int) =
    errors
        (dustIn cubes (fun x -> 0.0, 1.0 + 1e-3 * cos (k * x)))
        ("potential", 0, "phi")
        (fun x -> cos (k * x))
        (fun a -> -1.5 * 0.09e-3 / (k * k + 4.5 * 0.09) * (0.6 + 0.4 * a ** -2.5))

/// The error of B depends on how the grid lies against the flow.
[<Fact>]
let ``a wave's potential and the frame dragging of shearing dust are linear theory's`` () =
    for (first, last, ofParticles), most in [ ofDensity 6, 0.01; ofShear 6, 0.045 ] do
        Assert.InRange(abs first, 0.0, 0.007)
        Assert.InRange(abs last, 0.0, most)
        Assert.InRange(abs ofParticles, 0.0, 0.045)

[<Fact>]
[<Trait("Category", "Slow")>]
let ``they converge at second order`` () =
    for measure in [ ofShear; ofDensity ] do
        let (coarseFirst, coarse, _), (fineFirst, fine, _) = measure 6, measure 10
        near 0.15 2.0 (log (coarseFirst / fineFirst) / log (10.0 / 6.0))
        near 0.15 2.0 (log (coarse / fine) / log (10.0 / 6.0))

[<Check(2)>]
let ``the sum over a sphere has just the cells whose centroids are inside it`` (seed: Fraction) =
    let layer, random, radius = Layer(Box 6), seed.Stream, seed.Between(0.17, 0.5)
    let complex = Boxes.triangulation layer
    let values = Array.init complex.CellCount (fun _ -> Complex(random.NextDouble(), 1.0))
    let sum = SphereSums(layer, complex, layer.Partition 2, 1, (fun cell -> [| values[cell] |])).Within radius

    for v in [ 0; 1; 77; 430 ] do
        let gap (cell: int) (axis: int) =
            Math.IEEERemainder(
                (Boxes.centroid layer complex cell axis 6 - float (Boxes.place layer v axis)) / 12.0,
                1.0
            )

        let inside =
            values
            |> Array.indexed
            |> Array.filter (fun (cell, _) ->
                List.sumBy (fun axis -> pown (gap cell axis) 2) [ 0..2 ] <= radius * radius)

        near 1e-9 0.0 (sum v 0 - Array.fold (fun total (_, value) -> total + value) Complex.Zero inside).Magnitude

let cosmological (cubes: int) (redshift: float) =
    let scenario =
        cosmic cubes (Cosmology(Size = 400.0, StartRedshift = 4.0, Particles = 2 * cubes, Redshifts = [| redshift |]))

    scenario.Geometry <- BoxGeometry()
    scenario

/// Inside the horizon, θ = −fHδ. The constraint then gives ³R = 16πρδ, so that Ω_R = −Ω_m δ.
[<Fact>]
let ``spheres expand and curve as linear theory says, and the whole box has no backreaction`` () =
    let history, growth = solve (cosmological 8 3.0), LinearGrowth 0.31
    let size, slope = growth.Growing 3.0
    let rows = SurveyProperties.tableOf "spheres" history |> Seq.filter (fun row -> row["z"] = 3.0) |> Seq.toArray
    Assert.Equal<float>([ 50.0; 75.0; 100.0; 150.0; 200.0 ], [ for row in rows -> row["radius"] ])

    for row in rows[1..] do
        near 0.03 1.0 (row["hubble"] / row["density"] / (slope / size / 3.0))
        near 0.01 1.0 (row["curvature"] / row["density"] / growth.Omega 3.0)

    Assert.InRange(abs history.Diagnostics["backreaction_matter"] / rows[0].["backreaction"], 0.0, 1e-3)

[<Fact>]
let ``the geometry has the same bits in any processes`` () =
    SharingProperties.assertShared 4 "max-time" (cosmological 6 3.9)

[<Fact>]
let ``a strong field is warned of, and spheres that mean nothing are refused`` () =
    let masses = dust (1.5 / Math.PI) [ Mode(1, 0, 0, 0.9, 0.0) ]

    let strong =
        EvolvedScenario(
            Box = Box 8,
            Matter = Matter.Particles,
            Masses = masses,
            Hubble = 2.0,
            MaxTime = 1e-3,
            Samples = 2,
            Geometry = BoxGeometry()
        )

    Assert.Contains("strong-field", codes (solve strong))

    for radius in [ 0.1; 0.6 ] do
        strong.Geometry <- BoxGeometry(Radii = [| radius |])
        Assert.Contains("from a cube's side, which is 0.125, to half the box's", refusal strong)

    Assert.Contains("needs a cubic box of particles", refusal (EvolvedScenario(Box = Box 4, Geometry = BoxGeometry())))
