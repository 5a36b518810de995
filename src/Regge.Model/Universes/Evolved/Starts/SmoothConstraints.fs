/// How far a given metric is from Einstein's constraints, before any mesh is laid on it. With R the scalar curvature of the slice,
///
///     16πρ = R + K² − K_ij K^ij − 2Λ,     8π j_i = D_j K^j_i − D_i K
///
/// (Gourgoulhon, gr-qc/0703035, section 4.3). The matter is dust at rest, so ρ must not be negative, and j must be zero.
module internal Regge.Universes.Evolved.SmoothConstraints

open System
open Regge
open Regge.Numerics
open Regge.Universes.Evolved.MetricParts

/// Root mean squares over the volume. All but the last two are curvatures.
[<NoComparison; NoEquality>]
type Survey =
    {
        /// Of 8πρ, and of its negative part.
        Density: float
        Negative: float
        /// The plain mean of 8πρ.
        MeanDensity: float
        /// Of 8πj.
        Momentum: float
        /// The mean of K_ij K^ij.
        Extrinsic: float
        /// The size of the terms with derivatives: ∂²γ/2 and ∂K.
        Bending: float
        /// The typical wave number of those terms, in base coordinates.
        WaveNumber: float
        /// A base length of 1, in proper length.
        Scale: float
    }

/// At most so many points are sampled along an axis.
let private samples = 32

/// The orders of the derivatives along each axis: the value, then the three first ones, and then the six second ones.
let private orders: int[][] =
    let along (axes: int list) = Array.init 3 (fun axis -> axes |> List.filter ((=) axis) |> List.length)

    Array.append [| []; [ 0 ]; [ 1 ]; [ 2 ] |] (pairs |> Array.map (fun (i, j) -> [ i; j ]))
    |> Array.map along

let inline private sum ([<InlineIfLambda>] term: int -> float) : float = term 0 + term 1 + term 2
let inline private sum2 ([<InlineIfLambda>] term: int -> int -> float) : float = sum (fun i -> sum (term i))

/// √γ, 8πρ, |8πj|² and K_ij K^ij at a point. Each tensor is given by its part, its derivative and its point.
let private atPoint (g: float[][][], k: float[][][], lambda: float) (p: int) : float[] =
    let inline value (tensor: float[][][]) (order: int) i j = tensor[partOf i j].[order].[p]
    let metric = matrixOf (fun part -> g[part].[0].[p])
    let rows = [| metric.RowY.Cross metric.RowZ; metric.RowZ.Cross metric.RowX; metric.RowX.Cross metric.RowY |]
    let inverse = rows |> Array.map (fun row -> [| for x in [| row.X; row.Y; row.Z |] -> x / metric.Determinant |])
    let inline up i j = inverse[i].[j]
    let inline table (entry: int -> int -> int -> float) = Array3D.init 3 3 3 entry

    // Γ_aij and Γ^a_ij.
    let lower = table (fun a i j -> 0.5 * (value g (1 + i) a j + value g (1 + j) a i - value g (1 + a) i j))
    let upper = table (fun a i j -> sum (fun b -> up a b * lower[b, i, j]))

    // R = γ^ij γ^ab (∂_a ∂_i γ_bj − ∂_a ∂_b γ_ij + Γ_cai Γ^c_bj − Γ_cab Γ^c_ij).
    let ricci (i: int) (j: int) =
        sum2 (fun a b ->
            up a b
            * (value g (4 + partOf a i) b j - value g (4 + partOf a b) i j
               + sum (fun c -> lower[c, a, i] * upper[c, b, j] - lower[c, a, b] * upper[c, i, j])))

    let mixed = Array2D.init 3 3 (fun i j -> sum (fun a -> up i a * value k 0 a j))
    let squared = sum2 (fun i j -> mixed[i, j] * mixed[j, i])

    // D_a K_ij.
    let slope =
        table (fun a i j ->
            value k (1 + a) i j - sum (fun c -> upper[c, a, i] * value k 0 c j + upper[c, a, j] * value k 0 i c))

    let current = Array.init 3 (fun i -> sum2 (fun a b -> up a b * (slope[a, b, i] - slope[i, a, b])))

    [|
        sqrt metric.Determinant
        0.5 * (sum2 (fun i j -> up i j * ricci i j) + pown (sum (fun i -> mixed[i, i])) 2 - squared)
        - lambda
        sum2 (fun i j -> up i j * current[i] * current[j])
        squared
    |]

/// The mean squares of a tensor's departure from its mean, of its first derivatives and of its second ones, each summed over all its indices.
let private spreads (tensor: float[][][]) : float[] =
    let twice (i: int, j: int) = if i = j then 1.0 else 2.0

    let ofOrder (order: int) =
        Array.zip pairs tensor
        |> Array.sumBy (fun (pair, part) ->
            let mean = if order = 0 then Array.average part[0] else 0.0
            twice pair * (part[order] |> Array.averageBy (fun x -> (x - mean) * (x - mean))))

    [|
        ofOrder 0
        sum (fun axis -> ofOrder (1 + axis))
        Chunks.sumWithin 4 tensor[0].Length (fun order -> twice pairs[order - 4] * ofOrder order)
    |]

/// It is None if the series is not positive definite at some point between the given ones.
let survey (metric: IMetric) (box: Box) (lambda: float) : Survey option =
    let axesOf (order: int[]) : FourierSeries.Axis[] =
        Array.init 3 (fun axis ->
            let count = min samples metric.Shape[axis]
            { Places = Array.init count (fun i -> float i / float count); Order = order[axis] })

    // The series is differentiated by fractions of the sides.
    let inBaseLengths (order: int[]) (values: float[]) =
        let factor =
            Array.fold2 (fun product cubes n -> product * pown (float box.X / float cubes) n) 1.0 box.Counts order

        values |> Array.map ((*) factor)

    let sampled (tensor: char) (wanted: int[][]) =
        onGrids metric tensor (Array.map axesOf wanted)
        |> Seq.map (Array.map2 inBaseLengths wanted)
        |> Seq.toArray

    let g, k = sampled 'g' orders, sampled 'k' orders[..3]
    let count = g[0].[0].Length

    if Seq.init count (fun p -> matrixOf (fun part -> g[part].[0].[p])) |> Seq.forall isPositive then
        let points = Chunks.init count (atPoint (g, k, lambda))
        let volume = points |> Array.sumBy (fun point -> point[0])
        let mean (value: float[] -> float) = (points |> Array.sumBy (fun point -> point[0] * value point)) / volume
        let scale, ofG, ofK = Math.Cbrt(volume / float count), spreads g, spreads k
        let bentG, bentK = 0.5 * sqrt ofG[2] / pown scale 4, sqrt ofK[1] / pown scale 3
        let inline ratio (above: float) (below: float) = if below > 0.0 then above / below else 0.0

        Some
            {
                Density = sqrt (mean (fun point -> pown point[1] 2))
                Negative = sqrt (mean (fun point -> pown (min 0.0 point[1]) 2))
                MeanDensity = mean (fun point -> point[1])
                Momentum = sqrt (mean (fun point -> point[2]))
                Extrinsic = mean (fun point -> point[3])
                Bending = bentG + bentK
                WaveNumber = sqrt (ratio (bentG * ratio ofG[2] ofG[1] + bentK * ratio ofK[1] ofK[0]) (bentG + bentK))
                Scale = scale
            }
    else
        None
