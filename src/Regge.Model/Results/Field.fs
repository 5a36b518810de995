namespace Regge

open System
open Regge.Numerics

/// The parts of a mesh on which a field has its values.
[<RequireQualifiedAccess>]
type Support =
    | Vertices
    | Edges
    | Particles
    | Cells

/// A quantity that has a value on every vertex, edge, particle or cell of a slice.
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
        ?isIndex: bool,
        ?componentName: string,
        ?isWide: bool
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

    /// A word for one of those, such as "corner".
    member _.ComponentName: string = defaultArg componentName "component"

    /// Whether the values are whole numbers that name something, such as a cell.
    member _.IsIndex: bool = defaultArg isIndex false

    /// Whether each two values are one unsigned number of 64 bits, which a float could not hold. They are its lower and then its upper
    /// 32 bits, each as a signed integer.
    member _.IsWide: bool = defaultArg isWide false

    /// How many values the field has on a mesh. They are in the order of the mesh's vertices or edges. For particles this
    /// counts one in each cell; LoadedMesh.Count is exact.
    member this.CountOn(mesh: Mesh) : int =
        match support with
        | Support.Vertices -> mesh.VertexCount
        | Support.Edges -> mesh.EdgeCount
        | Support.Particles
        | Support.Cells -> mesh.CellCount * this.Components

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

/// A field on one slice. Its values may be worked out only when they are asked for.
[<Struct; NoComparison; NoEquality>]
type FieldValues private (field: Field, count: int, fill: int -> int -> float[] -> unit, whole: Lazy<float[]>) =
    /// `fill first limit into` writes the values of the vertices, edges or particles from `first` up to `limit`, of `count` in all.
    internal new(field: Field, count: int, fill: int -> int -> float[] -> unit) =
        let all () =
            let values = Chunks.uninitialized<float>(count * field.Components)
            fill 0 count values
            values

        FieldValues(field, count, fill, lazy (all ()))

    internal new(field: Field, values: float[]) =
        let width = field.Components
        let fill first limit (into: float[]) = Array.Copy(values, first * width, into, 0, (limit - first) * width)
        FieldValues(field, values.Length / width, fill, Lazy<float[]> values)

    /// A field of one component, from a function.
    static member internal Of(field: Field, count: int, value: int -> float) : FieldValues =
        FieldValues(
            field,
            count,
            (fun first limit (into: float[]) -> Chunks.each (limit - first) (fun i -> into[i] <- value (first + i)))
        )

    member _.Field: Field = field

    /// How many vertices, edges, particles or cells it has values for.
    member _.Count: int = count

    member internal _.Fill(first: int, limit: int, into: float[]) : unit = fill first limit into
    member _.Values: ReadOnlyMemory<float> = ReadOnlyMemory whole.Value

    /// The same values in order, up to a megabyte at a time, which spares holding them all. Each piece is valid until the next.
    member _.Pieces: seq<ReadOnlyMemory<float>> =
        let count, fill, width, most = count, fill, field.Components, 1 <<< 15

        if whole.IsValueCreated then
            [ ReadOnlyMemory whole.Value ]
        else
            seq {
                let piece = Buffers.ArrayPool<float>.Shared.Rent(width * min most count)

                for first in 0..most .. count - 1 do
                    fill first (first + min most (count - first)) piece
                    ReadOnlyMemory(piece, 0, width * min most (count - first))

                Buffers.ArrayPool<float>.Shared.Return piece
            }

    /// The same at −t.
    member internal this.Mirrored: FieldValues =
        let fill, width = fill, field.Components

        let negated first limit (into: float[]) =
            fill first limit into

            for i in 0 .. (limit - first) * width - 1 do
                into[i] <- 0.0 - into[i]

        if field.Parity = Parity.Even then this else FieldValues(field, count, negated)
