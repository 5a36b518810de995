namespace Regge.Lattices

open Regge.Numerics

/// A cell of a star, and which of its four corners are the star's centre and the three corners of its triangle in the link.
/// They are packed into 32 bits, which is enough for 2²⁶ cells.
[<Struct; NoComparison; NoEquality>]
type internal StarCell =
    {
        Bits: int
    }

    /// From the places of three of its corners in Triangulation.Cells.
    static member Of(centre: int, first: int, second: int) : StarCell =
        { Bits = (centre <<< 4) ||| ((first &&& 3) <<< 2) ||| (second &&& 3) }

/// The edges, vertices and cells round one vertex, in the order of its link.
///
/// In a box most stars are translates of a few others, and only those have entries in a table. A box has 7 edges and 6 cells for
/// each vertex, so a star that lies `Shift` vertices further on has the same entries, plus those multiples of the shift.
[<Struct; NoComparison; NoEquality>]
type internal Star =
    {
        /// The entries are its spokes, its link's sides, its neighbours, its centre and, if they were asked for, its cells.
        Table: int[]
        Edges: int
        Vertices: int
        Cells: int
        Shift: int
    }

/// These are extensions for the same reason as Pointer's.
[<AutoOpen>]
module internal StarMembers =
    type StarCell with

        member inline this.Index: int = int (uint this.Bits >>> 6)
        member inline this.Centre: int = (this.Bits >>> 4) &&& 3
        member inline this.First: int = (this.Bits >>> 2) &&& 3
        member inline this.Second: int = this.Bits &&& 3
        member inline this.Third: int = this.Centre ^^^ this.First ^^^ this.Second

    type Star with

        /// The spokes come first, and then the sides.
        member inline this.Edge(i: int) : int = Raw.get this.Table (this.Edges + i) + 7 * this.Shift

        /// The far end of a spoke. The centre follows the last.
        member inline this.Neighbour(a: int) : int = Raw.get this.Table (this.Vertices + a) + this.Shift

        member inline this.Centre: int = Raw.get this.Table (this.Cells - 1) + this.Shift

        member inline this.Cell(k: int) : StarCell =
            { Bits = Raw.get this.Table (this.Cells + k) + ((6 * this.Shift) <<< 6) }

/// Some vertices of one class whose links have one shape, so that a vector's lanes can take one each.
[<NoComparison; NoEquality>]
type internal StarGroup =
    {
        Link: Link
        Count: int
        Table: int[]
        /// For each vertex, where its entries start in the table, and its shift.
        Places: int[]
        /// The group with the same link that a core will probably work on next.
        Next: StarGroup option
    }

    /// Lanes beyond the last vertex repeat it.
    member inline this.Star(index: int) : Star =
        let at = 2 * min index (this.Count - 1)
        let edges = Raw.get this.Places at
        let vertices = edges + this.Link.SpokeCount + this.Link.SideCount

        {
            Table = this.Table
            Edges = edges
            Vertices = vertices
            Cells = vertices + this.Link.SpokeCount + 1
            Shift = Raw.get this.Places (at + 1)
        }

    /// The star that will have a vertex's lane in the next vector, so that its memory can be asked for in time.
    member inline this.Ahead(index: int) : Star =
        match this.Next with
        | Some next when (index ||| (Lanes.Lane.Count - 1)) >= this.Count - 1 -> next.Star(index % Lanes.Lane.Count)
        | _ -> this.Star(index + Lanes.Lane.Count)
