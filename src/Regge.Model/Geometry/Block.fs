namespace Regge.Geometry

open System.Collections.Generic
open Regge.Numerics

/// The world-tube of a tetrahedron from one slice to the next: lower[i] is joined to upper[i] by a strut, and to
/// upper[j] by a diagonal if i < j. Blocks fit together if all take their vertices in one global order.
/// This is the paper's Fig. 2.
[<Sealed>]
type Block(lower: int[], upper: int[]) =
    let vertices = Array.append lower upper

    do
        SimplexFormulas.expect 4 lower
        SimplexFormulas.expect 8 vertices

    /// ABCDD′, ABCC′D′, ABB′C′D′ and AA′B′C′D′.
    let simplices = [| for k in 3..-1..0 -> Array.append vertices[..k] vertices[4 + k ..] |]

    /// Lays the four simplices flat, each on the far side of the tetrahedron that it shares with the one before.
    /// Returns the metric of the first simplex's edges, and each strut's vector in their basis.
    let layFlat (lengths: Lengths) =
        for simplex in simplices do
            SimplexFormulas.volume lengths simplex |> ignore

        let position = Dictionary<int, Dual[]>()

        simplices[0]
        |> Array.iteri (fun i v -> position[v] <- Array.init 4 (fun k -> Dual.Constant(if k = i - 1 then 1.0 else 0.0)))

        for k in 2..-1..0 do
            let dropped, added = vertices[k + 1], vertices[4 + k]
            let shared = Array.except [ added ] simplices[3 - k]
            let face = [ 0..2 ]

            // A vertex's foot on the shared tetrahedron, by Cramer's rule, and its squared height above it.
            let project (vertex: int) =
                let g = lengths.Gram(Array.append shared [| vertex |])
                let volume = Gram.nonZero g face (fun () -> GeometryError.NullFace shared)
                let weights = face |> List.map (fun i -> Gram.minor g face (List.updateAt i 3 face) / volume)
                let origin = position[shared[0]]

                let foot axis =
                    origin[axis]
                    + List.sumBy (fun i -> weights[i] * (position[shared[i + 1]].[axis] - origin[axis])) face

                Array.init 4 foot, Gram.principal g [ 0..3 ] / volume

            let (oldFoot, oldHeight), (foot, height) = project dropped, project added
            let ratio = sqrt (height / oldHeight)

            position[added] <-
                Array.init 4 (fun axis -> foot[axis] - ratio * (position[dropped].[axis] - oldFoot[axis]))

        lengths.Gram simplices[0],
        Array.init 4 (fun i -> Array.map2 (-) position[vertices[4 + i]] position[vertices[i]])

    member _.Simplices: IReadOnlyList<int[]> = Array.map Array.copy simplices

    member internal _.Has(vertex: int) : bool = Array.contains vertex vertices

    /// The proper time of any particle, with the block laid flat once.
    member internal _.ProperTimes(lengths: Lengths) : float[] -> Dual =
        let metric, struts = layFlat lengths

        fun weights ->
            let path = Array.init 4 (fun axis -> List.sumBy (fun i -> weights[i] * struts[i].[axis]) [ 0..3 ])

            let squared =
                List.sum
                    [
                        for i in 0..3 do
                            for j in 0..3 -> metric[i, j] * path[i] * path[j]
                    ]

            if squared.Value < 0.0 then
                sqrt (-squared)
            else
                Fault.stop (GeometryError.FasterThanLight vertices[..3])

    static member internal CheckWeights(weights: float[]) : unit =
        if weights.Length <> 4 || not (Array.min weights >= 0.0 && abs (Array.sum weights - 1.0) <= 1e-9) then
            invalidArg (nameof weights) "four weights that are not negative and sum to 1 are needed"

    /// The proper time along the straight path from Σ b X to Σ b X′, for barycentric weights b. It depends on all 22
    /// lengths of the block, as the paper's appendix B finds.
    member this.ProperTime(lengths: Lengths, weights: float[]) : Result<Dual, GeometryError> =
        Block.CheckWeights weights
        Fault.catch (fun () -> this.ProperTimes lengths weights)

/// A point mass on its way through one block, at fixed barycentric weights.
[<Sealed>]
type Particle(block: Block, weights: float[], mass: float) =
    let weights = Array.copy weights
    do Block.CheckWeights weights

    member _.Block: Block = block
    member _.Weights: IReadOnlyList<float> = weights
    member _.Mass: float = mass
