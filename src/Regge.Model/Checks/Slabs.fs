namespace Regge.Checks

open System.Collections.Concurrent
open Regge.Geometry
open Regge.Numerics

/// A slab without twist: its struts meet in one apex, at a time 1/H from its base slice and at a proper time
/// √(1/H² − ρ²) from each vertex. A vertex moves along its strut by the factor λ = 1 + H N, with N its lapse.
/// Only lengths are made here; nothing is shared with the equations that are being checked.
[<NoComparison; NoEquality>]
type internal Slab =
    {
        /// l² on the base slice.
        Base: int -> int -> float
        /// ρ².
        RhoSquared: int -> float
        Hubble: float
        /// Negative if the base is the later slice.
        Lapse: int -> float
    }

    member private this.Growth(v: int) : Dual = this.Hubble * Dual.Constant(this.Lapse v)
    member private this.Factor(v: int) : Dual = 1.0 + this.Growth v

    /// The squared strut: Eqs. (12), (53) and (54). The squared lengths are Duals for the sake of their digits.
    member this.Strut(v: int) : Dual =
        this.RhoSquared v * this.Growth v * this.Growth v - this.Lapse v * Dual.Constant(this.Lapse v)

    /// From u on the base to v on the far slice: the squared diagonals of Eqs. (55) and (56).
    member this.Across(u: int, v: int) : Dual =
        this.Base u v * this.Factor v
        + this.Growth v * (Dual.Constant(this.RhoSquared v) - this.RhoSquared u)
        + this.Strut v

    /// l² on the far slice.
    member this.Far(u: int, v: int) : Dual =
        let a, b, lag = this.Factor u, this.Factor v, Dual.Constant(this.Lapse u) - this.Lapse v

        this.Base u v * a * b - lag * lag
        + this.Hubble * lag * (this.RhoSquared u * a - this.RhoSquared v * b)

/// The cells round one vertex, with what they hold.
[<NoComparison; NoEquality>]
type internal Star =
    {
        Centre: int
        Cells: int[][]
        /// Each particle: its cell's place in Cells, its weights and its mass.
        Particles: (int * float[] * float) list
        Lambda: float
    }

/// The equations at a vertex on two slabs in a row, from the action. Vertex v of slice 0, 1 or 2 is 3v + slice, and the
/// vertices' numbers are the global order that chooses the diagonals.
[<Sealed>]
type internal Probe(star: Star) =
    let blocks =
        Array.init 2 (fun slab ->
            star.Cells
            |> Array.map (fun cell ->
                let onSlice slice = Array.sort cell |> Array.map (fun v -> 3 * v + slice)
                Block(onSlice slab, onSlice (slab + 1))))

    let skeleton =
        let particles =
            [
                for slab in blocks do
                    for cell, weights, mass in star.Particles |> List.filter (fun (_, _, mass) -> mass > 0.0) ->
                        Particle(
                            slab[cell],
                            Array.zip star.Cells[cell] weights |> Array.sortBy fst |> Array.map snd,
                            mass
                        )
            ]

        Skeleton(Array.concat blocks |> Seq.collect _.Simplices, particles, star.Lambda)

    let equation (lengths: Lengths) =
        match skeleton.Equation lengths with
        | Ok equation -> equation
        | Error error -> Fault.stop error

    /// The squared lengths of an earlier and a later slab; the later one's base is the middle slice.
    static member Lay(earlier: Slab, later: Slab) : Lengths =
        let known = ConcurrentDictionary<struct (int * int), Dual>()

        let squared (struct (a: int, b: int)) =
            let (u, first), (v, second) =
                if a % 3 <= b % 3 then (a / 3, a % 3), (b / 3, b % 3) else (b / 3, b % 3), (a / 3, a % 3)

            let backwards = earlier.Lapse u < 0.0

            match first, second with
            | 0, 0 -> if backwards then earlier.Far(u, v) else Dual.Constant(earlier.Base u v)
            | 0, _ when u = v -> earlier.Strut v
            | 0, _ -> if backwards then earlier.Across(v, u) else earlier.Across(u, v)
            | 1, 1 -> Dual.Constant(later.Base u v)
            | 1, _ -> if u = v then later.Strut v else later.Across(u, v)
            | _ -> later.Far(u, v)

        Lengths.OfConstants(fun a b -> known.GetOrAdd(struct (a, b), squared))

    member _.Centre: int = star.Centre
    member val Neighbours: int[] = star.Cells |> Array.concat |> Array.except [ star.Centre ]

    member _.Strut(lengths: Lengths) : ReggeEquation =
        equation (lengths.Varying(3 * star.Centre + 1, 3 * star.Centre + 2))

    member _.Diagonal(lengths: Lengths, other: int) : ReggeEquation =
        equation (lengths.Varying(3 * min star.Centre other + 1, 3 * max star.Centre other + 2))

    /// An edge of the middle slice, with its two diagonals' squares moving half as much, which keeps its
    /// quadrilaterals planar.
    member _.Edge(lengths: Lengths, other: int) : ReggeEquation =
        let u, v = 3 * min star.Centre other, 3 * max star.Centre other
        equation (lengths.Varying(u + 1, v + 1).Varying(u, v + 1, 0.5).Varying(u + 1, v + 2, 0.5))
