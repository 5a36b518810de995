namespace Regge.Universes.Evolved

open System.IO
open Regge
open Regge.Lattices
open Regge.Numerics

/// The 4-velocity of a box's matter on one level slice, as a covector in half cubes. It is given the place of one of some
/// particles or rays.
type internal MatterFlow = delegate of places: Particles * index: int -> Triple

/// The matter of one evolution. Moves change it in place.
type internal IMatter =
    /// What crosses the tents.
    inherit IWorldLines

    /// The mass that each vertex feels on the last level slice.
    abstract Mass: float[]

    /// Turns time round.
    abstract Reverse: unit -> unit

    /// Gets it ready for a slab of some span from a level slice, and writes the slab's lapse. That would make the expansion even
    /// after the time `relaxation`.
    abstract BeginSlab: Slice * Level * span: float * relaxation: float * lapse: float[] -> Obstacle option

    /// Finishes a slab that has reached a level slice.
    abstract EndSlab: Slice * Level * span: float -> unit

    /// The values of its own columns and fields.
    abstract Observe: Slice -> float[] * Spread[]

    /// How it moves on the level slice of a box. The result does not change as the evolution goes on.
    abstract Flow: Slice -> MatterFlow

    /// Writes what this process owns of it.
    abstract Save: BinaryWriter -> unit

    /// Replaces it with what some processes have saved. The function that it is given calls its argument once for each of those.
    abstract Load: ((BinaryReader -> unit) -> unit) -> unit

/// Dust whose mass stays on the vertices. Its world lines are the poles themselves, so nothing crosses a tent, and every
/// pole has a lapse of 1.
[<Sealed>]
type internal VertexDust(mesh: Mesh, mass: float[]) =
    interface IMatter with
        member _.Exist = false
        member _.Depart(_, _, _) = ()
        member _.Arrive(_, _, _) = ()
        member _.Share _ = ()
        member _.Mass = mass
        member _.Reverse() = ()
        member _.BeginSlab(_, _, _, _, _) = None
        member _.EndSlab(_, _, _) = ()
        member _.Observe _ = [||], [||]

        /// Each vertex is at rest. Its pole has the product −ṡ/4 with each of its spokes, which is H o if all expand alike.
        member _.Flow slice =
            let rates = Array.copy slice.Rate

            MatterFlow(fun places i ->
                (Boxes.axesOf places.Cell[i]).Covector((Flow.offset mesh.Complex rates places i).Times 0.5))

        member _.Save _ = ()
        member _.Load eachSaved = eachSaved ignore
