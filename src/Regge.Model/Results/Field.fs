namespace Regge

open System

/// The parts of a mesh on which a field has its values.
[<RequireQualifiedAccess>]
type Support =
    | Vertices
    | Edges

/// A quantity that has a value on every vertex, or on every edge, of a slice.
[<Sealed>]
type Field
    internal (name: string, label: string, support: Support, dimension: Dimension, parity: Parity, isLogarithm: bool) =

    /// The name in files, such as "phi".
    member _.Name: string = name

    /// Words or a symbol for a legend.
    member _.Label: string = label

    member _.Support: Support = support

    /// The dimension of the field or, if it is a logarithm, of its exponential.
    member _.Dimension: Dimension = dimension

    member _.Parity: Parity = parity

    /// Whether the values are logarithms, so that a difference of two is already a relative one.
    member _.IsLogarithm: bool = isLogarithm

    /// How many values the field has on a mesh. They are in the order of the mesh's vertices or edges.
    member _.CountOn(mesh: Mesh) : int =
        match support with
        | Support.Vertices -> mesh.VertexCount
        | Support.Edges -> mesh.EdgeCount

    override _.ToString() : string = name

    /// φ of the general model: an edge has the length l⁰ exp((φ_u + φ_v)/2).
    static member val internal Phi: Field = Field("phi", "φ", Support.Vertices, Dimension.OfLength, Parity.Even, true)

/// A field on one slice.
[<Struct; NoComparison; NoEquality>]
type FieldValues internal (field: Field, values: float[]) =
    member _.Field: Field = field
    member _.Values: ReadOnlyMemory<float> = ReadOnlyMemory values
