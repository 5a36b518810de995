namespace Regge

open System
open System.Collections.Generic

/// What a scenario's result holds. It is known before anything is solved.
[<Sealed>]
type Layout
    internal
    (
        columns: Column[],
        edgeLengths: Column[],
        fields: Field[],
        cells: float,
        vertices: float,
        ?diagnostics: Column[],
        ?rays: IReadOnlyList<Column>,
        ?tables: string[],
        ?particles: float,
        ?box: Box,
        ?softening: float
    ) =

    /// For a model that needs no mesh.
    internal new(columns: Column[], edgeLengths: Column[]) = Layout(columns, edgeLengths, [||], 0.0, 0.0)

    /// The columns, in the order of a row's values.
    member _.Columns: IReadOnlyList<Column> = columns

    /// The columns that are lengths of edges, the most characteristic first.
    member _.EdgeLengths: IReadOnlyList<Column> = edgeLengths

    /// The fields of each slice, in the order in which an IFieldObserver gets them; none for a model without a mesh.
    member _.Fields: IReadOnlyList<Field> = fields

    /// How many cells the mesh has after subdivision; 0 for a model without a mesh.
    member _.Cells: float = cells

    /// How many vertices it has.
    member _.Vertices: float = vertices

    /// Numbers of the whole history that are worth a column in a sweep. History.Diagnostics has those that could be found.
    member _.Diagnostics: IReadOnlyList<Column> = defaultArg<Column[]> diagnostics [||]

    /// The columns of an observer's rays; none without an observer.
    member _.RayColumns: IReadOnlyList<Column> = defaultArg rays [||]

    /// The names of History.Tables.
    member _.Tables: IReadOnlyList<string> = defaultArg<string[]> tables [||]

    /// The most free particles that there can be.
    member _.Particles: float = defaultArg particles 0.0

    /// The box of an evolved scenario, which a cosmology may have chosen; otherwise null.
    member _.Box: Box | null = Option.toObj box

    /// ε of the force below the mesh, in mean spacings of the particles; null if there is no such force.
    member _.Softening: Nullable<float> = Option.toNullable softening

    /// The same with the numbers, the rays and the tables of an observer.
    member internal _.WithLight(numbers: Column[], ofRays: IReadOnlyList<Column>, ?more: string[]) : Layout =
        Layout(
            columns,
            edgeLengths,
            fields,
            cells,
            vertices,
            Array.append (defaultArg diagnostics [||]) numbers,
            ofRays,
            Array.append (defaultArg tables [||]) (defaultArg more [||]),
            ?particles = particles,
            ?box = box,
            ?softening = softening
        )

    member internal _.ColumnArray: Column[] = columns
    member val internal Names: string[] = columns |> Array.map _.Name
