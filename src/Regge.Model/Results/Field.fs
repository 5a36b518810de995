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
    internal
    (
        name: string,
        label: string,
        meaning: string,
        support: Support,
        dimension: Dimension,
        parity: Parity,
        isLogarithm: bool,
        naturalSize: float
    ) =

    /// The name in files, such as "phi".
    member _.Name: string = name

    /// Words or a symbol for a legend.
    member _.Label: string = label

    /// What the values are, in a phrase of plain ASCII.
    member _.Meaning: string = meaning

    member _.Support: Support = support

    /// The dimension of the field or, if it is a logarithm, of its exponential.
    member _.Dimension: Dimension = dimension

    member _.Parity: Parity = parity

    /// Whether the values are logarithms, so that a difference of two is already a relative one.
    member _.IsLogarithm: bool = isLogarithm

    /// A field that can be all but zero is to be compared against at least this size. Otherwise 0.
    member _.NaturalSize: float = naturalSize

    /// How many values the field has on a mesh. They are in the order of the mesh's vertices or edges.
    member _.CountOn(mesh: Mesh) : int =
        match support with
        | Support.Vertices -> mesh.VertexCount
        | Support.Edges -> mesh.EdgeCount

    override _.ToString() : string = name

    /// φ of the general model: an edge has the length l⁰ exp((φ_u + φ_v)/2).
    static member val internal Phi: Field =
        Field(
            "phi",
            "φ",
            "the edge uv has the length base_length * exp((phi[u] + phi[v]) / 2)",
            Support.Vertices,
            Dimension.OfLength,
            Parity.Even,
            true,
            0.0
        )

/// A field on one slice.
[<Struct; NoComparison; NoEquality>]
type FieldValues internal (field: Field, values: float[]) =
    member _.Field: Field = field
    member _.Values: ReadOnlyMemory<float> = ReadOnlyMemory values

    /// The same at −t. `spare` is as long, and is used if the values change.
    member internal this.Mirrored(spare: float[]) : FieldValues =
        if field.Parity = Parity.Even then
            this
        else
            for i in 0 .. values.Length - 1 do
                spare[i] <- 0.0 - values[i]

            FieldValues(field, spare)
