namespace Regge.Universes.Evolved

open System.IO
open Regge

/// Work that goes back through the slabs of an evolution once that has ended, as light does. The evolution knows it only by this.
type internal IRetrace =
    /// Numbers that tell it from any other such work, for a checkpoint.
    abstract Identity: float[]

    /// The earliest time that it is expected to reach.
    abstract Start: float

    /// Is shown each level slice of the evolution.
    abstract Follow: Stepper -> unit

    /// A function that writes its part of a checkpoint, as things are now.
    abstract Saver: unit -> (BinaryWriter -> unit)

    /// Reads that. It may use the stepper, whose slice is then lost.
    abstract Load: Stepper * BinaryReader -> unit

    /// Goes back from a stepper's slice, which stays as it is, and adds its results to a solution. `report` is told the fraction done, and
    /// `checkpoint` when there is more to keep.
    abstract Run: last: Stepper * Solution * report: (float -> unit) * checkpoint: (unit -> unit) -> Solution
