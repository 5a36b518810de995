namespace Regge.Lattices

open Regge
open Regge.Numerics

/// The piece of a mesh that one process works on. An evolved box is cut into planes even for one process, so that its result does not
/// depend on how many there are. Any other mesh is in one piece.
[<NoComparison; NoEquality>]
type internal Subdomain =
    {
        Layer: Layer option
        Vertices: Partition
        Edges: Partition
        Cells: Partition
    }

    member this.Peers: Peers = this.Vertices.Peers

    static member Whole(complex: Triangulation) : Subdomain =
        {
            Layer = None
            Vertices = Partition.Whole complex.VertexCount
            Edges = Partition.Whole complex.EdgeCount
            Cells = Partition.Whole complex.CellCount
        }

    /// A process owns the edges that leave its vertices, and the cells round its vertices of class 0.
    static member Of(layer: Layer) : Subdomain =
        {
            Layer = Some layer
            Vertices = layer.Partition 2
            Edges = layer.Partition 14
            Cells = layer.Partition 12
        }

    /// Multigrid for a matrix that has a row for each vertex.
    member this.Multigrid(matrix: Sparse) : IPreconditioner =
        match this.Layer with
        | Some layer -> Multigrid.ofPlanes this.Vertices matrix (Chunks.init matrix.Order (Boxes.blockOf layer))
        | None -> Multigrid.create matrix
