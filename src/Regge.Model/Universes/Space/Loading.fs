namespace Regge.Universes

open System.Threading
open Regge
open Regge.Lattices
open Regge.Numerics

/// A scenario's mesh, built and subdivided, with its masses laid on it.
[<NoComparison; NoEquality>]
type internal Loading =
    {
        Mesh: Mesh
        Subdomain: Subdomain
        Subdivision: Subdivision option
        /// Whether neighbouring vertices have near numbers, which suits the cache. A user's own mesh may be in any order.
        IsOrdered: bool
        CellMass: float[]
        VertexMass: float[]
    }

    /// With `peers`, a box is cut into planes, and the mesh is this process's layer.
    static member Of(space: Space, peers: Peers option, cancellation: CancellationToken) : Result<Loading, SolveError> =
        let subdivision = if space.Subdivide > 1 then Some(Subdivision(space.Mesh, space.Subdivide)) else None

        let mesh =
            match space.Box, subdivision with
            | NonNull box, _ -> Mesh.OfLayer(Layer(box, Planes(defaultArg peers Peers.Alone, box.X)))
            | _, Some fine -> fine.Build()
            | _, None -> space.Mesh

        cancellation.ThrowIfCancellationRequested()

        let part =
            match mesh.Layer, peers with
            | Some layer, Some _ -> Subdomain.Of layer
            | _ -> Subdomain.Whole mesh.Complex

        Masses.lay (mesh, part) space.ModeSites space.Masses
        |> Result.map (fun (cellMass, vertexMass) ->
            {
                Mesh = mesh
                Subdomain = part
                Subdivision = subdivision
                IsOrdered = mesh.Box.IsSome || space.Mesh.Lattice.IsSome || space.Subdivide >= 4
                CellMass = cellMass
                VertexMass = vertexMass
            })
