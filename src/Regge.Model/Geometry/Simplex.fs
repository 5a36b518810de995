namespace Regge.Geometry

open System
open Regge.Numerics

/// The wedge that one 4-simplex fills at one of its hinges.
[<Struct; NoComparison; NoEquality>]
type Wedge internal (angle: Dual, isBoost: bool, lightRays: int) =
    /// The dihedral angle at a time-like hinge, or the signed boost at a space-like one.
    member _.Angle: Dual = angle

    /// Whether the hinge is space-like.
    member _.IsBoost: bool = isBoost

    /// How many of the four light rays normal to a space-like hinge lie in the wedge.
    member _.LightRays: int = lightRays

/// The formulas behind Simplex, which throw GeometryException.
module internal SimplexFormulas =

    let expect (count: int) (vertices: int[]) : unit =
        if vertices.Length <> count || (Array.distinct vertices).Length <> count then
            invalidArg (nameof vertices) $"{count} different vertices are needed"

    /// A² = det G / 4.
    let squaredArea (lengths: Lengths) (hinge: int[]) : Dual = Gram.principal (lengths.Gram hinge) [ 0; 1 ] / 4.0

    /// 4A², from a Gram matrix that begins with the hinge's edges.
    let private planeOf (g: Dual[,]) (hinge: int[]) : Dual =
        Gram.nonZero g [ 0; 1 ] (fun () -> GeometryError.NullHinge hinge)

    let area (lengths: Lengths) (hinge: int[]) : Dual = sqrt (abs (planeOf (lengths.Gram hinge) hinge)) / 2.0

    /// det G, if G has the signature (+,+,+,−). A negative determinant leaves one positive eigenvalue or three, and
    /// by Descartes' rule the sign changes of the characteristic polynomial count them.
    let private lorentzian (g: Dual[,]) (simplex: int[]) : Dual =
        let wrong () = GeometryError.WrongSignature simplex
        let determinant = Gram.nonZero g [ 0; 1; 2; 3 ] wrong
        let sum (subsets: int list list) = subsets |> List.sumBy (fun subset -> (Gram.principal g subset).Value)

        // The coefficients are 1, −e₁, e₂, −e₃ and det G, with e_k the sum of the principal minors of order k.
        let e1, e2 =
            sum [ [ 0 ]; [ 1 ]; [ 2 ]; [ 3 ] ], sum [ [ 0; 1 ]; [ 0; 2 ]; [ 0; 3 ]; [ 1; 2 ]; [ 1; 3 ]; [ 2; 3 ] ]

        let e3 () = sum [ [ 0; 1; 2 ]; [ 0; 1; 3 ]; [ 0; 2; 3 ]; [ 1; 2; 3 ] ]
        let threeChanges = (e1 > 0.0 && e2 > 0.0) || ((e1 > 0.0 || e2 < 0.0) && e3 () < 0.0)
        if determinant.Value < 0.0 && threeChanges then determinant else Fault.stop (wrong ())

    /// |V₄| = √(−det G) / 24.
    let volume (lengths: Lengths) (simplex: int[]) : Dual = sqrt (-(lorentzian (lengths.Gram simplex) simplex)) / 24.0

    /// Let a and b be the parts of the edges to the two other vertices that are orthogonal to the hinge. At a time-like
    /// hinge the angle is the one between them. At a space-like hinge, with k = a·b/√|a²b²|, the boost is
    /// sign(k) arcosh|k| if they are of one causal kind, and arsinh k if not.
    let wedge (lengths: Lengths) (simplex: int[]) (hinge: int[]) : Wedge =
        let others = simplex |> Array.filter (fun v -> not (Array.contains v hinge))

        if others.Length <> 2 then
            invalidArg (nameof hinge) "the hinge must be three of the simplex's vertices"

        let g = lengths.Gram(Array.append hinge others)
        let determinant = lorentzian g simplex
        let plane = planeOf g hinge
        let product i j = Gram.minor g [ 0; 1; i ] [ 0; 1; j ] / plane
        let aa, ab, bb = product 2 2, product 2 3, product 3 3

        // √|a²b² − (a·b)²|, by Sylvester's identity, which keeps small angles exact.
        let cross = sqrt (abs (determinant / plane))

        if plane.Value < 0.0 then
            Wedge(Dual.Atan2(cross, ab), false, 0)
        else
            for k in 0..1 do
                Gram.nonZero g [ 0; 1; 2 + k ] (fun () -> GeometryError.NullFace(Array.append hinge [| others[k] |]))
                |> ignore

            let norm = sqrt (abs (aa * bb))

            if (aa.Value > 0.0) <> (bb.Value > 0.0) then
                Wedge(Dual.Asinh(ab / norm), true, 1)
            else
                let sameQuadrant = (ab.Value > 0.0) = (aa.Value > 0.0)
                Wedge(float (Math.Sign ab.Value) * Dual.Asinh(cross / norm), true, (if sameQuadrant then 0 else 2))

    /// The ten triangles of a 4-simplex.
    let hinges (simplex: int[]) : int[] list =
        [
            for i in 0..4 do
                for j in i + 1 .. 4 do
                    for k in j + 1 .. 4 -> [| simplex[i]; simplex[j]; simplex[k] |]
        ]

/// Triangles and Lorentzian 4-simplices, from signed squared lengths alone. A hinge is three vertices and a simplex
/// five, in any order; a wrong count throws ArgumentException.
[<AbstractClass; Sealed>]
type Simplex =

    /// A triangle's signed squared area: negative if it is time-like, which it may be with three space-like edges.
    static member SquaredArea(lengths: Lengths, hinge: int[]) : Result<Dual, GeometryError> =
        SimplexFormulas.expect 3 hinge
        Fault.catch (fun () -> SimplexFormulas.squaredArea lengths hinge)

    /// |A|.
    static member Area(lengths: Lengths, hinge: int[]) : Result<Dual, GeometryError> =
        SimplexFormulas.expect 3 hinge
        Fault.catch (fun () -> SimplexFormulas.area lengths hinge)

    /// |V₄|.
    static member Volume(lengths: Lengths, simplex: int[]) : Result<Dual, GeometryError> =
        SimplexFormulas.expect 5 simplex
        Fault.catch (fun () -> SimplexFormulas.volume lengths simplex)

    /// The dihedral angle or boost at one of a simplex's hinges.
    static member Wedge(lengths: Lengths, simplex: int[], hinge: int[]) : Result<Wedge, GeometryError> =
        SimplexFormulas.expect 5 simplex
        SimplexFormulas.expect 3 hinge
        Fault.catch (fun () -> SimplexFormulas.wedge lengths simplex hinge)
