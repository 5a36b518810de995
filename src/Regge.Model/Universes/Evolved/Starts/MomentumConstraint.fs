/// The momenta with which the edges of a cubic box carry the momentum of its matter. This is York's conformal method (J. Math. Phys. 14, 456) on
/// the flat lattice. With Δ an edge's base vector from the vertex a to b, and W = 2 on the short edges and 1 on the long ones,
///
///     δp = W (2Δ·(ξ_b − ξ_a) + n Δ² (φ_a + φ_b)).
///
/// The vector ξ makes Σ ±2Δ δp = 8πP at each vertex, with + where it is b. The scalar φ makes Σ Δ² δp = 0, which keeps the vertex's expansion.
module internal Regge.Universes.Evolved.MomentumConstraint

open System
open Regge
open Regge.Numerics

/// ξ and φ at a vertex, or the two sums there.
[<Struct>]
type Potentials =
    {
        Vector: Triple
        Scalar: float
    }

    member this.Plus(k: float, other: Potentials) : Potentials =
        { Vector = this.Vector.Plus(k, other.Vector); Scalar = this.Scalar + k * other.Scalar }

    member this.Dot(other: Potentials) : float = this.Vector.Dot other.Vector + this.Scalar * other.Scalar

let private spokeVector (box: Box) (spoke: int) : Triple =
    let inline along (axis: int) = Boxes.edgeVector box spoke axis
    { X = along 0; Y = along 1; Z = along 2 }.Times(if spoke < 7 then 1.0 else -1.0)

/// δp on one of a vertex's 14 spokes.
let private onSpoke (layer: Layer) (potentials: Potentials[]) (v: int) (spoke: int) : float =
    let a, b, delta = potentials[v], potentials[Boxes.neighbour layer v spoke], spokeVector layer.Box spoke

    (if spoke % 7 < 4 then 2.0 else 1.0)
    * (2.0 * delta.Dot(b.Vector.Plus(-1.0, a.Vector))
       + float layer.Box.X * delta.Dot delta * (a.Scalar + b.Scalar))

/// δp on each own edge, given P at each vertex. Their sum must be zero, and what rounding leaves of it is taken out. The equations are symmetric and
/// positive, and conjugate gradients solve them.
let solve (layer: Layer) (vertices: Partition) (momentum: int -> Triple) : int -> float =
    let mean (pick: Triple -> float) = vertices.Sum(fun v -> pick (momentum v)) / float vertices.Total
    let net = { X = mean _.X; Y = mean _.Y; Z = mean _.Z }
    let perVertex () = Array.zeroCreate<Potentials> vertices.Length
    let potentials, residual, direction, image = perVertex (), perVertex (), perVertex (), perVertex ()
    vertices.Each(fun v -> residual[v] <- { Vector = (momentum v).Plus(-1.0, net).Times(8.0 * Math.PI); Scalar = 0.0 })
    let norm () = vertices.Sum(fun v -> residual[v].Dot residual[v])
    let first = norm ()

    let sumsAt (v: int) =
        let mutable sums = Unchecked.defaultof<Potentials>

        for spoke in 0..13 do
            let delta = spokeVector layer.Box spoke

            sums <-
                sums.Plus(
                    onSpoke layer direction v spoke,
                    { Vector = delta.Times -2.0; Scalar = float layer.Box.X * delta.Dot delta }
                )

        sums

    let mutable last, current, left = infinity, first, 100 * layer.Box.X

    while current > 1e-24 * first do
        if left = 0 then
            raise (NotConvergedException "the momentum constraint of the first slice was not solved")

        let kept = current / last
        vertices.Each(fun v -> direction[v] <- residual[v].Plus(kept, direction[v]))
        vertices.Share direction
        vertices.Each(fun v -> image[v] <- sumsAt v)
        let length = current / vertices.Sum(fun v -> direction[v].Dot image[v])

        vertices.Each(fun v ->
            potentials[v] <- potentials[v].Plus(length, direction[v])
            residual[v] <- residual[v].Plus(-length, image[v]))

        last <- current
        current <- norm ()
        left <- left - 1

    vertices.Share potentials
    fun edge -> onSpoke layer potentials (edge / 7) (edge % 7)
