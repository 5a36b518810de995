namespace Regge.Lattices

open Regge
open Regge.Numerics

/// The part of a mesh that one process works on. An evolved box is cut into planes even for one process, so that its result does not
/// depend on how many there are. Any other mesh is in one piece.
[<NoComparison; NoEquality>]
type internal Part =
    {
        Layer: Layer option
        Vertices: Portion
        Edges: Portion
        Cells: Portion
    }

    member this.Peers: Peers = this.Vertices.Peers

    static member Whole(complex: Triangulation) : Part =
        {
            Layer = None
            Vertices = Portion.Whole complex.VertexCount
            Edges = Portion.Whole complex.EdgeCount
            Cells = Portion.Whole complex.CellCount
        }

    /// A process owns the edges that leave its vertices, and the cells round its vertices of class 0.
    static member Of(layer: Layer) : Part =
        {
            Layer = Some layer
            Vertices = layer.Portion 2
            Edges = layer.Portion 14
            Cells = layer.Portion 12
        }

    /// Multigrid for a matrix that has a row for each vertex.
    member this.Multigrid(matrix: Sparse) : IPreconditioner =
        match this.Layer with
        | Some layer -> Multigrid.ofPlanes this.Vertices matrix (Chunks.init matrix.Order (Boxes.blockOf layer))
        | None -> Multigrid.create matrix
