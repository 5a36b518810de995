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

    let area (lengths: Lengths) (hinge: int[]) : Dual =
        if Gram.vanishes (lengths.Gram hinge) [ 0; 1 ] then
            Fault.stop (GeometryError.NullHinge hinge)

        sqrt (abs (squaredArea lengths hinge))

    /// det G, if G has the signature (+,+,+,−). A negative determinant leaves one positive eigenvalue or three, and
    /// by Descartes' rule the sign changes of the characteristic polynomial count them.
    let private lorentzian (g: Dual[,]) (simplex: int[]) : Dual =
        let all = [ 0..3 ]
        let determinant = Gram.principal g all
        let sum (subsets: int list list) = subsets |> List.sumBy (fun subset -> (Gram.principal g subset).Value)

        let signChanges =
            [ 1.0
              -sum [ for i in all -> [ i ] ]
              sum [ for i in all do for j in i + 1 .. 3 -> [ i; j ] ]
              -sum [ for i in all -> List.removeAt i all ]
              determinant.Value ]
            |> List.filter (fun coefficient -> coefficient <> 0.0)
            |> List.pairwise
            |> List.filter (fun (a, b) -> (a > 0.0) <> (b > 0.0))

        if Gram.vanishes g all || determinant.Value > 0.0 || signChanges.Length <> 3 then
            Fault.stop (GeometryError.WrongSignature simplex)

        determinant

    /// |V₄| = √(−det G) / 24.
    let volume (lengths: Lengths) (simplex: int[]) : Dual = sqrt (-(lorentzian (lengths.Gram simplex) simplex)) / 24.0

    /// Let a and b be the parts of the edges to the two other vertices that are orthogonal to the hinge. At a time-like
    /// hinge the angle is the one between them. At a space-like hinge, with k = a·b/√|a²b²|, the boost is
    /// sign(k) arcosh|k| if they are of one causal kind, and arsinh k if not.
    let wedge (lengths: Lengths) (simplex: int[]) (hinge: int[]) : Wedge =
        let others = Array.except hinge simplex
        expect 2 others
        let g = lengths.Gram(Array.append hinge others)
        let determinant = lorentzian g simplex

        if Gram.vanishes g [ 0; 1 ] then
            Fault.stop (GeometryError.NullHinge hinge)

        let plane = Gram.principal g [ 0; 1 ]
        let product i j = Gram.minor g [ 0; 1; i ] [ 0; 1; j ] / plane
        let aa, ab, bb = product 2 2, product 2 3, product 3 3

        // √|a²b² − (a·b)²|, by Sylvester's identity, which keeps small angles exact.
        let cross = sqrt (abs (determinant / plane))

        if plane.Value < 0.0 then
            Wedge(Dual.Atan2(cross, ab), false, 0)
        else
            for k in 0..1 do
                if Gram.vanishes g [ 0; 1; 2 + k ] then
                    Fault.stop (GeometryError.NullFace(Array.append hinge [| others[k] |]))

            let norm = sqrt (abs (aa * bb))

            if (aa.Value > 0.0) <> (bb.Value > 0.0) then
                Wedge(Dual.Asinh(ab / norm), true, 1)
            else
                let sameQuadrant = (ab.Value > 0.0) = (aa.Value > 0.0)
                Wedge(float (Math.Sign ab.Value) * Dual.Asinh(cross / norm), true, (if sameQuadrant then 0 else 2))

    /// The ten triangles of a 4-simplex.
    let hinges (simplex: int[]) : int[] list =
        [ for i in 0..4 do
              for j in i + 1 .. 4 do
                  for k in j + 1 .. 4 -> [| simplex[i]; simplex[j]; simplex[k] |] ]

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
