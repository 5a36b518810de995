namespace Regge.Universes.General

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

    static member Of(scenario: GeneralScenario, cancellation: CancellationToken) : Result<Loading, SolveError> =
        let subdivision =
            if scenario.Subdivide > 1 then
                Some(Subdivision(scenario.Mesh, scenario.Subdivide))
            else
                None

        let mesh =
            match scenario.Box, subdivision with
            | NonNull box, _ -> Mesh.OfBox box
            | _, Some fine -> fine.Build()
            | _, None -> scenario.Mesh

        cancellation.ThrowIfCancellationRequested()

        Masses.lay mesh scenario.Masses
        |> Result.map (fun (cellMass, vertexMass) ->
            {
                Mesh = mesh
                Subdivision = subdivision
                IsOrdered = mesh.Box.IsSome || scenario.Mesh.Lattice.IsSome || scenario.Subdivide >= 4
                CellMass = cellMass
                VertexMass = vertexMass
            })
