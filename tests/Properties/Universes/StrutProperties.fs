/// Struts are built here from the vertices of two slices in Minkowski space, and angles from Regge's action, so that
/// nothing repeats a solver's own test for null struts.
module Regge.Properties.StrutProperties

open System
open MathNet.Numerics.LinearAlgebra
open Xunit
open Regge
open Regge.Geometry
open Regge.Properties.GeneralProperties

let interval (a: float[]) (b: float[]) =
    let d = Array.map2 (-) a b
    d[0] * d[0] + d[1] * d[1] + d[2] * d[2] - d[3] * d[3]

/// The squared length of a strut over that of its step in time: −1 at rest, 0 if null, and positive if space-like.
let strut (lower: float[]) (upper: float[]) = interval lower upper / pown (upper[3] - lower[3]) 2

/// The dihedral angle at the world-sheet of the edge uv, in the block between two tetrahedra.
let angle (lower: float[][]) (upper: float[][]) (u: int) (v: int) =
    let x = Array.append lower upper
    let lengths, hinge = Lengths(fun a b -> interval x[a] x[b]), [| min u v; max u v; 4 + max u v |]

    Block([| 0..3 |], [| 4..7 |]).Simplices
    |> Seq.filter (fun simplex -> hinge |> Array.forall (fun corner -> Array.contains corner simplex))
    |> Seq.sumBy (fun simplex -> (get (Simplex.Wedge(lengths, simplex, hinge))).Angle.Value)

/// The three angles at a strut are those of a spherical triangle while it is time-like, and of a flat one when it is
/// null. This is their excess over π. For equal angles, being positive is the paper's θ > π/3.
let excess (lower: float[][]) (upper: float[][]) (v: int) =
    ([ 0..3 ] |> List.except [ v ] |> List.sumBy (angle lower upper v)) - Math.PI

/// The row one step beyond the last, from the cubic through the last four.
let beyond (values: float[]) =
    let n = values.Length
    4.0 * values[n - 1] - 6.0 * values[n - 2] + 4.0 * values[n - 3] - values[n - 4]

let extended (values: float[]) = Array.append values [| beyond values |]

/// Something that is measured between each two slices of a history and on to one beyond its end is positive, vanishes
/// at the end, and is then negative.
let changesSignAtTheEnd (values: float[]) =
    let inside, outside = values[.. values.Length - 2], Array.last values
    Assert.Empty(inside |> Array.filter (fun x -> x <= 0.0 || Double.IsNaN x))
    Assert.True(outside < 0.0, $"{outside} beyond the range")

    // A finite slab differs from continuous time at first order in its step, so the zero is asked for to an eighth of one.
    near (0.25 * Array.last inside) 0.0 ((Array.last inside + outside) / 2.0)

/// A vertex of a regular polyhedron of unit edge about the origin.
let corner (lattice: Lattice) =
    let g = (1.0 + sqrt 5.0) / 2.0

    let vertex, neighbour =
        match lattice.CellShape with
        | "tetrahedron" -> [| 1.0; 1.0; 1.0 |], [| 1.0; -1.0; -1.0 |]
        | "cube" -> [| 1.0; 1.0; 1.0 |], [| 1.0; 1.0; -1.0 |]
        | "octahedron" -> [| 1.0; 0.0; 0.0 |], [| 0.0; 1.0; 0.0 |]
        | "dodecahedron" -> [| 1.0; 1.0; 1.0 |], [| 0.0; 1.0 / g; g |]
        | _ -> [| 0.0; 1.0; g |], [| 0.0; -1.0; g |]

    let edge = sqrt (interval (Array.append vertex [| 0.0 |]) (Array.append neighbour [| 0.0 |]))
    vertex |> Array.map (fun x -> x / edge)

let regularStruts (lattice: Lattice) (t: float[]) (l: float[]) =
    let vertex = corner lattice

    Array.map2 (fun t l -> [| l * vertex[0]; l * vertex[1]; l * vertex[2]; t |]) t l
    |> Array.pairwise
    |> Array.map (fun (lower, upper) -> strut lower upper)

[<Check(300)>]
let ``no regular history has a space-like strut`` (any: AnyRegular) =
    let scenario = { any with Whole = false }.Scenario 1.0

    whenSolvable scenario (fun history ->
        let struts = regularStruts scenario.Lattice (history.Column "t") (history.Column "l")
        Assert.All(struts, (fun squared -> Assert.True(squared < 0.0))))

[<Check(100)>]
let ``a regular strut is time-like in the range, null at its end and space-like beyond``
    (which: Fraction)
    (place: Fraction)
    (lambda: Fraction)
    =
    let lattice = which.Of Lattice.All

    // With Λ < 0 and these masses, every lattice recollapses.
    let solve until samples =
        let masses =
            [
                at
                    (Place.Distance(
                        place.Between(0.0, if lattice.Curvature.IsClosed then 0.9 else 0.0) * lattice.EdgeDistance
                    ))
                    1.0
            ]

        get (
            Model.Solve(
                RegularScenario(
                    Lattice = lattice,
                    Masses = masses,
                    Lambda = lambda.Between(-2.0, -0.5),
                    Until = until,
                    Samples = samples
                )
            )
        )

    let range, whole = solve Until.NullStruts 20_001, solve Until.BigBang 2001

    changesSignAtTheEnd (
        regularStruts lattice (extended (range.Column "t")) (extended (range.Column "l")) |> Array.map (~-)
    )

    // The history that goes on is space-like all the way.
    let later = whole.Rows |> Seq.filter (fun row -> row["t"] >= range.End["t"]) |> Seq.toArray
    let column name = later |> Array.map (fun row -> row[name])
    Assert.All(regularStruts lattice (column "t") (column "l"), (fun squared -> Assert.True(squared > 0.0)))

/// Each slab of a perturbed history as the blocks over ABCD and over ABCE: Eqs. (10), (45) and (46). The apex is placed
/// by asking that AEA′E′ be flat, which puts E′ on the line through E from where the struts AA′ meet.
let perturbedBlocks (history: History) =
    let column name = extended (history.Column name)

    let tetrahedron (l: float) (height: float) (t: float) =
        let z = -l / sqrt 24.0

        [|
            [| -l / 2.0; -l / sqrt 12.0; z; t |]
            [| l / 2.0; -l / sqrt 12.0; z; t |]
            [| 0.0; l / sqrt 3.0; z; t |]
            [| 0.0; 0.0; z + height; t |]
        |]

    Array.zip3 (column "t") (column "l0") (column "l1")
    |> Array.pairwise
    |> Array.map (fun ((t, l0, l1), (next, next0, next1)) ->
        let regular l time = tetrahedron l (l * sqrt (2.0 / 3.0)) time
        let lower, upper = tetrahedron l1 (sqrt (l0 * l0 - l1 * l1 / 3.0)) 0.0, regular next1 (next - t)
        let meeting = -l1 * (next - t) / (next1 - l1)
        let apex (lapse: float) = [| 0.0; 0.0; lower[3].[2] * (1.0 - lapse / meeting); lapse |]

        let lapse =
            MathNet.Numerics.FindRoots.OfFunction(
                (fun n -> interval (apex n) upper[0] - next0 * next0),
                0.0,
                4.0 * (next - t),
                1e-15
            )

        (regular l1 0.0, upper), (lower, Array.updateAt 3 (apex lapse) upper))

[<Check(30)>]
let ``the perturbed 5-cell ends where its first strut turns null and its angles sum to π``
    (change: Fraction)
    (order: Order)
    =
    // First order's lengths and rates agree only to first order, so it is tried at small changes.
    let change = change.Between(-1.0, 1.0) * (if order = Order.Full then 1.0 else 0.3)
    let history = get (Model.Solve(PerturbedScenario(Perturbation = change, Order = order, Samples = 601)))
    let blocks = (perturbedBlocks history)[320..]

    let least (measure: float[][] -> float[][] -> int -> float) =
        [| for (a, b), (c, d) in blocks -> min (measure a b 0) (measure c d 3) |]

    changesSignAtTheEnd (least (fun lower upper v -> -(strut lower[v] upper[v])))
    changesSignAtTheEnd (least excess)

    // Eq. (33), in the changed cell.
    for (lower, upper), _ in blocks[.. blocks.Length - 2] do
        Assert.InRange(angle lower upper 0 1, Math.PI / 3.0, acos (1.0 / 3.0))

/// The blocks over a cell of a general history. Each earlier tetrahedron is laid flat from its lengths, the apex is
/// found from its proper times to the vertices, and the later vertices lie on the lines from it.
let generalBlocks (scenario: GeneralScenario) (hubble: float[]) (phi: float[][]) (cell: int[]) =
    let mesh = scenario.Mesh
    let edge = mesh.BaseLengths.Span[0]

    [|
        for row in hubble.Length / 2 + 5 .. hubble.Length - 2 do
            // The slab is taken about its middle, so that it is accurate to second order.
            let middle v = (phi[row].[v] + phi[row + 1].[v]) / 2.0
            let rate = (hubble[row] + hubble[row + 1]) / 2.0
            let squared i j = if i = j then 0.0 else edge * edge * exp (middle cell[i] + middle cell[j])
            let rho = cell |> Array.map (fun v -> 0.375 * edge * edge * exp (2.0 * middle v))

            let gram =
                CreateMatrix.Dense<float>(
                    3,
                    3,
                    Func<int, int, float>(fun i j ->
                        (squared 0 (i + 1) + squared 0 (j + 1) - squared (i + 1) (j + 1)) / 2.0)
                )

            let x = gram.Cholesky().Factor

            let centre =
                x.Solve(
                    CreateVector.Dense<float>(3, Func<int, float>(fun i -> (gram[i, i] + rho[0] - rho[i + 1]) / 2.0))
                )

            let height = sqrt (1.0 / (rate * rate) - rho[0] + centre * centre)

            let slice (side: int) =
                Array.init 4 (fun i ->
                    let place = if i = 0 then -centre else x.Row(i - 1) - centre

                    Array.append (place.ToArray()) [| -height |]
                    |> Array.map ((*) (exp (phi[row + side].[cell[i]] - middle cell[i]))))

            slice 0, slice 1
    |]

[<Check(8)>]
let ``a general history ends where its first strut turns null and its angles sum to π``
    (seed: Fraction)
    (lambda: Fraction)
    =
    let scenario = general tetrahedral[1] [ uneven seed.Stream Sites.Cells 16 1.0 ] (lambda.Between(-2.0, 2.0))
    scenario.Samples <- 601
    let history, recorder = record scenario
    Assert.Equal(Ending.NullStruts, history.EndReason)
    let phi = recorder.Slices.Values |> Array.transpose |> Array.map extended |> Array.transpose
    let cells = scenario.Mesh.Cells.ToArray() |> Array.chunkBySize 4

    let slabs =
        cells
        |> Array.map (generalBlocks scenario (extended (history.Column "hubble")) phi)
        |> Array.transpose

    let least (measure: float[][] -> float[][] -> int -> float) =
        slabs[slabs.Length - 40 ..]
        |> Array.append (slabs |> Array.chunkBySize 40 |> Array.map Array.head)
        |> Array.map (fun blocks ->
            Array.min
                [|
                    for lower, upper in blocks do
                        for v in 0..3 -> measure lower upper v
                |])

    changesSignAtTheEnd (least (fun lower upper v -> -(strut lower[v] upper[v])))
    changesSignAtTheEnd (least excess)
