namespace Regge

open System
open System.Collections.Generic
open Regge.Lattices
open Regge.Numerics

/// The mesh and masses on which a model is solved, after subdivision. Of a box that is shared among processes, only the counts and
/// the constants can be had, and the other members throw InvalidOperationException.
[<Sealed>]
type LoadedMesh internal (mesh: Mesh, subdomain: Subdomain, constants: FieldValues[], classes: int[]) =
    let whole (value: 'T) =
        if subdomain.Peers.Count = 1 then
            value
        else
            invalidOp "no process holds the whole of a shared box; use Constants"

    let tryConstant (name: string) = constants |> Array.tryFind (fun constant -> constant.Field.Name = name)

    let valuesOf (name: string) =
        tryConstant (whole name) |> Option.fold (fun _ -> _.Values) ReadOnlyMemory.Empty

    member _.Mesh: Mesh = whole mesh

    /// The mass at each cell's centre; empty for the evolved model.
    member _.CellMass: ReadOnlyMemory<float> = valuesOf "cell_mass"

    /// The mass on each vertex. With particles, it is the share of them that each vertex has on the first slice.
    member _.VertexMass: ReadOnlyMemory<float> = valuesOf "vertex_mass"

    /// For the evolved model, the class of each vertex: those of class 0 move first, and so on. Otherwise empty.
    member _.VertexClass: ReadOnlyMemory<int> = ReadOnlyMemory(whole classes)

    /// The mass of each free particle, if there are any.
    member _.ParticleMass: ReadOnlyMemory<float> = valuesOf "particle_mass"

    /// All of that as fields, which can be read in pieces. In a shared solve they are valid only during IFieldObserver.OnMesh, and
    /// for one thread at a time.
    member _.Constants: IReadOnlyList<FieldValues> = constants

    /// How many vertices, edges, particles or cells there are.
    member _.Count(support: Support) : int =
        match support with
        | Support.Vertices -> subdomain.Vertices.Total
        | Support.Edges -> subdomain.Edges.Total
        | Support.Cells -> subdomain.Cells.Total
        | Support.Particles -> tryConstant "particle_mass" |> Option.fold (fun _ -> _.Count) 0

/// The fields of a loaded mesh that do not change with time.
module internal Constants =

    let private field (name: string, meaning: string) (support: Support) (dimension: Dimension) : Field =
        Field(name, name, meaning, support, dimension, Parity.Even, false, 0.0)

    let private several
        (name: string, meaning: string)
        (support: Support)
        (count: int, each: string)
        (isIndex: bool)
        : Field =
        Field(name, name, meaning, support, Dimension.Number, Parity.Even, false, 0.0, count, isIndex, each)

    let private cells =
        several ("cells", "the four vertices of each tetrahedron, counted from 0") Support.Cells (4, "corner") true

    let private edges =
        several ("edges", "the two vertices of each edge, the smaller first") Support.Edges (2, "end") true

    let private index (names: string * string) (values: int[]) : FieldValues =
        FieldValues.Of(several names Support.Vertices (1, "") true, values.Length, (fun v -> float values[v]))

    let private mass (names: string * string) (support: Support) : Field = field names support (Dimension(1, 0))
    let particleMass: Field = mass ("particle_mass", "the rest mass of each particle") Support.Particles

    let particleId: Field =
        let name, meaning = "particle_id", "the number that each particle has in the initial conditions"
        Field(name, name, meaning, Support.Particles, Dimension.Number, Parity.Even, false, 0.0, 2, true, "half", true)

    let private ofMesh (mesh: Mesh) (subdomain: Subdomain) : DistributedField list =
        let vertices (kind: Field) (partition: Partition) (indices: int[]) =
            let width, numbering = kind.Components, subdomain.Vertices

            let fill (first: int) (limit: int) (into: float[]) =
                if subdomain.Peers.Count = 1 then
                    Chunks.each ((limit - first) * width) (fun k -> into[k] <- float indices[first * width + k])
                else
                    Chunks.each ((limit - first) * width) (fun k ->
                        into[k] <- float (numbering.NumberOf indices[first * width + k]))

            DistributedField.Of(partition, FieldValues(kind, partition.Length, fill))

        [
            vertices cells subdomain.Cells mesh.Complex.Cells
            vertices edges subdomain.Edges mesh.Complex.Edges
            if mesh.CoordinateCount > 0 then
                let space = if mesh.Box.IsSome then "in a periodic box whose x side is 1" else "in flat 4-space"
                let names = "vertices", $"the comoving place of each vertex, {space}"
                let kind = several names Support.Vertices (mesh.CoordinateCount, "coordinate") false

                let inBox (layer: Layer) (first: int) (limit: int) (into: float[]) =
                    Chunks.each (3 * (limit - first)) (fun k ->
                        into[k] <- Boxes.coordinate layer (first + k / 3) (k % 3))

                match mesh.Layer with
                | Some layer ->
                    DistributedField.Of(subdomain.Vertices, FieldValues(kind, mesh.VertexCount, inBox layer))
                | None -> DistributedField.Of(subdomain.Vertices, FieldValues(kind, mesh.Points))
            if not mesh.Labels.IsEmpty then
                DistributedField.Of(
                    subdomain.Vertices,
                    index ("vertex_label", "the label of each vertex in the mesh's file") mesh.NamingByLabel
                )
        ]

    let ofGeneral (mesh: Mesh) (cellMass: float[]) (vertexMass: float[]) : FieldValues[] =
        [|
            yield! ofMesh mesh (Subdomain.Whole mesh.Complex) |> List.map _.Held
            FieldValues(
                field ("base_length", "the base length of each edge") Support.Edges Dimension.Number,
                mesh.Lengths
            )
            FieldValues(mass ("cell_mass", "the rest mass at each cell's centre") Support.Cells, cellMass)
            FieldValues(mass ("vertex_mass", "the rest mass on each vertex") Support.Vertices, vertexMass)
        |]

    /// All but the particles' masses.
    let ofEvolved (mesh: Mesh) (stars: Stars) (vertexMass: float[]) : DistributedField list =
        let meaning = "the rest mass on each vertex; with particles, its share on the first slice"

        ofMesh mesh stars.Subdomain
        @ [
            for held in
                [
                    FieldValues(mass ("vertex_mass", meaning) Support.Vertices, vertexMass)
                    index ("vertex_class", "the class of each vertex; class 0 moves first") stars.Classes
                ] -> DistributedField.Of(stars.Subdomain.Vertices, held)
        ]
