namespace Regge.Universes

open System.Threading
open Regge
open Regge.Lattices

/// A scenario's mesh, built and subdivided, with its masses laid on it.
[<NoComparison; NoEquality>]
type internal Loading =
    {
        Mesh: Mesh
        Subdivision: Subdivision option
        /// Whether neighbouring vertices have near numbers, which suits the cache. A user's own mesh may be in any order.
        IsOrdered: bool
        CellMass: float[]
        VertexMass: float[]
    }

    static member Of(space: Space, cancellation: CancellationToken) : Result<Loading, SolveError> =
        let subdivision = if space.Subdivide > 1 then Some(Subdivision(space.Mesh, space.Subdivide)) else None

        let mesh =
            match space.Box, subdivision with
            | NonNull box, _ -> Mesh.OfBox box
            | _, Some fine -> fine.Build()
            | _, None -> space.Mesh

        cancellation.ThrowIfCancellationRequested()

        Masses.lay mesh space.ModeSites space.Masses
        |> Result.map (fun (cellMass, vertexMass) ->
            {
                Mesh = mesh
                Subdivision = subdivision
                IsOrdered = mesh.Box.IsSome || space.Mesh.Lattice.IsSome || space.Subdivide >= 4
                CellMass = cellMass
                VertexMass = vertexMass
            })
