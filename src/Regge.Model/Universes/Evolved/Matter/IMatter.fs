namespace Regge.Universes.Evolved

open System.IO
open Regge

/// The matter of one evolution. It stays on its last level slice while a slab is tried on a copy, so a slab that fails or
/// is cancelled changes nothing.
type internal IMatter =
    /// What crosses the tents of the slab that is being tried.
    inherit IWorldLines

    /// The mass that each vertex feels on the level slice.
    abstract Mass: float[]

    /// Makes the copy, with its velocities reversed if time is to run backwards.
    abstract BeginTrial: isBackwards: bool -> unit

    /// Gets the copy ready for a slab of some span from a level slice, and writes the slab's lapse.
    abstract BeginSlab: Slice * Level * span: float * lapse: float[] -> Obstacle option

    /// Keeps the copy, which has reached a level slice.
    abstract EndSlab: Slice * Level * span: float -> unit

    /// The values of its own columns and, if they are wanted, of its own fields.
    abstract Observe: Slice * withFields: bool -> float[] * FieldValues[]

    abstract Save: BinaryWriter -> unit
    abstract Load: BinaryReader -> unit

/// Dust whose mass stays on the vertices. Its world lines are the poles themselves, so nothing crosses a tent, and every
/// pole has a lapse of 1.
[<Sealed>]
type internal VertexDust(mass: float[]) =
    interface IMatter with
        member _.Exist = false
        member _.Depart(_, _, _) = ()
        member _.Arrive(_, _, _) = ()
        member _.Mass = mass
        member _.BeginTrial _ = ()
        member _.BeginSlab(_, _, _, _) = None
        member _.EndSlab(_, _, _) = ()
        member _.Observe(_, _) = [||], [||]
        member _.Save _ = ()
        member _.Load _ = ()
