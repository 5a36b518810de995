/// A slice found from scratch. Every general history grows from the one at H = 0, where the strut equations are the
/// initial-value equation, Eq. (105), at each vertex; Eq. (106) is their sum. An evolution starts from one at any H.
module internal Regge.Universes.General.InitialSlice

open System
open System.Threading
open Regge
open Regge.Lattices
open Regge.Numerics
open Regge.Universes

/// The relative residual to which slices are solved. Deficits shrink as a mesh is refined, and rounding does not.
let tolerance (universe: Universe) : float = Math.Clamp(6e-16 * float universe.Subdomain.Vertices.Total, 5e-12, 5e-10)

[<NoComparison; NoEquality>]
type Slice = { Scale: float; Phi: float[]; Summary: SliceSummary }

let private converge
    (newton: Newton)
    (hubble: float)
    (accuracy: float)
    (scale: float)
    (phi: float[])
    : Result<Slice, SliceSummary> =
    // With H₀ = |H|, the slice is at y = ln 2.
    let guess = { Phi = phi; Y = if hubble = 0.0 then 0.0 else log 2.0 }

    newton.Solve({ Length = scale; Hubble = abs hubble }, Chart.Hubble, guess, 40, accuracy)
    |> Result.bind (fun (state, summary) -> if summary.Flattest > 0.0 then Ok(state, summary) else Error summary)
    |> Result.map (fun (state, summary) -> { Scale = scale; Phi = state.Phi; Summary = summary })

/// From the base lengths, scaled so that the sum of the equations, K x = 8πM + ΛV x³, roughly holds. With Λ > 0 and
/// mass the start is the root for Λ = 0, which lies below both slices, so that Newton's method climbs to the smaller.
/// To a first approximation, a Hubble rate only takes 3H² from Λ.
let private fromUniform
    (newton: Newton)
    (hubble: float)
    (accuracy: float)
    (dustHasSlice: unit -> bool)
    : Result<Slice, SolveError> =
    let equations = newton.Equations
    let zero = Array.zeroCreate<float> equations.Order
    let volume = equations.Evaluate(1.0, zero, 0.0, false).Volume
    let curvature, matter = equations.TotalCurvature, 8.0 * Math.PI * equations.Mass
    let lambda = equations.Universe.Lambda - 3.0 * hubble * hubble

    let vacuum, totalLength =
        lambda * volume, equations.Universe.Subdomain.Edges.Sum(fun e -> equations.Universe.BaseLength[e])

    let assumed =
        if equations.Universe.BaseLength |> Array.forall ((=) 1.0) then
            ". Unit lengths were assumed for every edge, and they set that curvature; other lengths can be given as lattice.lengths"
        else
            ""

    let refuse (reason: string) =
        if hubble = 0.0 then
            Error(SolveError.NoSolution $"no slice of time symmetry was found: {reason}")
        else
            Error(SolveError.NoSolution $"no slice with H = {hubble:G6} was found. Reading Λ − 3H² for Λ: {reason}")

    let blameCurvature (reason: string) = refuse (reason + assumed)

    let diagnose (summary: SliceSummary) =
        if lambda > 0.0 && 27.0 * vacuum * matter * matter > 2.0 * pown curvature 3 then
            refuse "Λ is probably above the static value, so the universe is never at rest. Lower lambda or the mass"
        elif matter = 0.0 then
            blameCurvature "this triangulation's curvature cannot be made even enough to match Λ alone. Add some dust"
        else
            let sign = if summary.Flattest < 1e-4 then "cells flatten on the way" else "Newton's method stalls"

            if dustHasSlice () then
                refuse
                    $"{sign}. The mass is too concentrated for this mesh. Spread it over more cells, as dust or in wider balls"
            else
                blameCurvature
                    $"{sign}. This mesh's curvature is too uneven: evenly spread mass has no slice on it either. Use a more regular triangulation"

    let start (scale: float) =
        match converge newton hubble accuracy scale zero with
        | Ok slice -> Ok slice
        | Error summary -> diagnose summary

    if matter = 0.0 && lambda = 0.0 then
        refuse "with no mass and Λ = 0 nothing sets the universe's size. Add mass, or set lambda"
    elif lambda >= 0.0 && curvature <= 1e-12 * totalLength then
        blameCurvature
            "the triangulation's total curvature is not positive, and only Λ < 0 can balance that. Use a negative lambda"
    elif matter = 0.0 && curvature / vacuum <= 0.0 then
        blameCurvature
            "the total curvature is positive, and with no mass only Λ > 0 can balance that. Add mass, or raise lambda"
    elif matter = 0.0 then
        start (sqrt (curvature / vacuum))
    elif lambda >= 0.0 then
        start (matter / curvature)
    else
        let bound = 2.0 * (Math.Cbrt(matter / -vacuum) + sqrt (abs (curvature / vacuum)))
        start (Roots.between (fun x -> curvature * x - matter - vacuum * x * x * x) 0.0 bound)

/// Whether the same mass would have a slice if it were spread evenly. That is not tried on a large mesh, where the mass
/// is nearly always the cause.
let private dustHasSlice (universe: Universe) (hubble: float) (cancellation: CancellationToken) : bool =
    let complex = universe.Complex

    let solve () =
        let volumes =
            Array.init complex.CellCount (fun cell ->
                Tetrahedron.volume (fun k -> pown universe.BaseLength[complex.CellEdges[6 * cell + k]] 2))

        let density = universe.Mass / universe.Subdomain.Cells.Sum(fun cell -> volumes[cell])

        let dust =
            { universe with
                CellMass = volumes |> Array.map ((*) density)
                VertexMass = Array.zeroCreate complex.VertexCount
            }

        fromUniform (Newton(Equations(dust, cancellation), ignore, cancellation)) hubble 1e-6 (fun () -> false)

    universe.Subdomain.Cells.Total > 200_000 || (solve ()).IsOk

/// A guess from the same masses on a subdivision half as fine, if that has a slice. At rest only the mass that each
/// vertex feels matters, so the coarse mesh carries it on its vertices.
let rec private coarseGuess
    (universe: Universe)
    (subdivision: Subdivision)
    (hubble: float)
    (cancellation: CancellationToken)
    : (float * float[]) option =
    let coarser = subdivision.Coarser(subdivision.Factor / 2)
    let mesh = coarser.Build()
    let parents, weights = subdivision.InterpolationFrom coarser
    let felt = Masses.onVertices universe.Complex.Cells universe.CellMass universe.VertexMass
    let vertexMass = Array.zeroCreate<float> mesh.VertexCount

    for k in 0 .. parents.Length - 1 do
        vertexMass[parents[k]] <- vertexMass[parents[k]] + float weights[k] * felt[k / 4]

    let coarse =
        { universe with
            Complex = mesh.Complex
            Subdomain = Subdomain.Whole mesh.Complex
            BaseLength = mesh.Lengths
            CellMass = Array.zeroCreate mesh.CellCount
            VertexMass = vertexMass
        }

    match
        find
            coarse
            (Some coarser)
            (lazy (Newton(Equations(coarse, cancellation), ignore, cancellation)))
            hubble
            0.03
            cancellation
    with
    | Error _ -> None
    | Ok slice ->
        let inline part k = float weights[k] * slice.Phi[parents[k]]

        Some(
            slice.Scale,
            Chunks.init felt.Length (fun v -> part (4 * v) + part (4 * v + 1) + part (4 * v + 2) + part (4 * v + 3))
        )

/// Finds the slice. The solver is set up while the coarse guess is made.
and find
    (universe: Universe)
    (subdivision: Subdivision option)
    (newton: Lazy<Newton>)
    (hubble: float)
    (accuracy: float)
    (cancellation: CancellationToken)
    : Result<Slice, SolveError> =
    let guess =
        match subdivision with
        | Some fine when fine.Factor >= 6 ->
            Tasks.Task.Run(fun () -> newton.Value) |> ignore
            coarseGuess universe fine hubble cancellation
        | _ -> None

    match guess |> Option.map (fun (scale, phi) -> converge newton.Value hubble accuracy scale phi) with
    | Some(Ok slice) -> Ok slice
    | _ -> fromUniform newton.Value hubble accuracy (fun () -> dustHasSlice universe hubble cancellation)
