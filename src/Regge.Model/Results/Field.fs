namespace Regge

open System

/// The parts of a mesh on which a field has its values.
[<RequireQualifiedAccess>]
type Support =
    | Vertices
    | Edges
    | Particles

/// A quantity that has a value on every vertex, edge or particle of a slice.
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
        naturalSize: float,
        ?components: int,
        ?isIndex: bool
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

    /// How many values each vertex, edge or particle has, one after another.
    member _.Components: int = defaultArg components 1

    /// Whether the values are whole numbers that name something, such as a cell.
    member _.IsIndex: bool = defaultArg isIndex false

    /// How many values the field has on a mesh. They are in the order of the mesh's vertices or edges. Only cells with mass
    /// have a particle, so for particles this is the most that there can be; LoadedMesh.CountOf is exact.
    member this.CountOn(mesh: Mesh) : int =
        match support with
        | Support.Vertices -> mesh.VertexCount
        | Support.Edges -> mesh.EdgeCount
        | Support.Particles -> mesh.CellCount * this.Components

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

    /// The same at −t. If the values change, they go into an array as long from `spareFor`.
    member internal this.Mirrored(spareFor: FieldValues -> float[]) : FieldValues =
        if field.Parity = Parity.Even then
            this
        else
            let spare = spareFor this

            for i in 0 .. values.Length - 1 do
                spare[i] <- 0.0 - values[i]

            FieldValues(field, spare)
