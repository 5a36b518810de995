namespace Regge.Universes.Evolved

open Regge
open Regge.Universes

/// The lengths and rates of a first slice. Einstein's constraint then decides how much matter there is.
[<NoComparison; NoEquality>]
type internal EdgeData =
    {
        /// s on each edge.
        Squared: float[]
        /// ds/dt.
        Rate: float[]
        /// The part of the slice's curvature below which a density is the start's own error, given that curvature and the longest edge.
        Error: float -> float -> float
    }

/// What the history is to say of a start, beside its data.
[<NoComparison; NoEquality>]
type internal StartNotes =
    {
        Warnings: Warning list
        /// Entries in History.Diagnostics.
        Diagnostics: (string * float) list
        /// Fields that do not change with time.
        Constants: DistributedField list
    }

/// What a start gives. Constraints makes a first slice of any of these.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal InitialData =
    | Edges of EdgeData
    /// The masses that lie on the mesh, at rest in a slice that expands evenly. The constraint decides the lengths.
    | Masses
    /// Particles in a cubic box that expands evenly, in place of those masses.
    | Particles of ParticleSet
    | Noted of InitialData * StartNotes

/// A way to start. It is given the mesh with the scenario's masses on it, which it may change, and gives None if the scenario does not ask for it.
type internal Source = Setup -> Loading -> Result<InitialData, SolveError> option
