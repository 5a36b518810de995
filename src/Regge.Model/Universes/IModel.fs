namespace Regge.Universes

open Regge

/// A scenario together with the model that solves it. Each model's folder has one implementation, in its last file.
type internal IModel =
    /// The first fault that can be found without building a mesh.
    abstract Check: unit -> SolveError option

    /// The first fault among those that need the mesh. The rest of this interface assumes that Check found none.
    abstract CheckOnMesh: unit -> SolveError option

    abstract Layout: Layout

    /// What solving will take, where that can be foreseen.
    abstract Cost: Cost option

    abstract Solve: SolveOptions -> Result<Solution, SolveError>
    abstract Counterparts: History -> Counterpart list
