namespace Regge

open Regge.Numerics

/// A periodic box of cubes, which is the flat 3-torus, cut into the tetrahedra of the body-centred cubic lattice:
/// 2 vertices, 14 edges and 12 cells a cube. Each count must be even and at least 4. In base lengths the x side is 1.
/// Vertex 2((i Y + j) Z + k) + b lies at (i, j, k) + (b, b, b)/2 cubes, for b = 0 or 1.
[<Sealed>]
type Box(x: int, y: int, z: int) =
    /// A cube of n³ cubes.
    new(n: int) = Box(n, n, n)

    /// The number of cubes along x.
    member _.X: int = x

    member _.Y: int = y
    member _.Z: int = z

    member internal _.Counts: int[] = [| x; y; z |]
    member internal _.Cubes: float = float x * float y * float z

    override _.ToString() : string = if x = y && y = z then $"{x}³ cubes" else $"{x} × {y} × {z} cubes"

/// The planes of constant x that one process holds of a box. Its vertices, edges and cells are indexed as in a box of only those
/// planes. That box joins the two planes of the border, and the cells that seem to do so are never used.
[<Sealed>]
type internal Layer(box: Box, planes: Planes) =
    /// All of a box.
    new(box: Box) = Layer(box, Planes(Peers.Alone, box.X))

    member _.Box: Box = box
    member _.Planes: Planes = planes

    /// The place of vertex 0, in base lengths. Only a start from given particles moves it, once, before they are put into cells.
    member val Origin: Triple = Unchecked.defaultof<Triple> with get, set

    /// What each cube has some number of.
    member _.Partition(perCube: int) : Partition = Partition(planes, perCube * box.Y * box.Z)
