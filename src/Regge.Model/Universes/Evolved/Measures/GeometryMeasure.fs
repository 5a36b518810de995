/// The geometry of a cubic box of particles: its fields, its three tables, and what the summary takes from those.
module internal Regge.Universes.Evolved.GeometryMeasure

open System
open Regge
open Regge.Numerics

let private onVertices
    (name: string, label: string)
    (meaning: string)
    (dimension: Dimension, parity: Parity, components: int)
    : Field =
    Field(name, label, meaning, Support.Vertices, dimension, parity, false, 0.0, components)

let private potential =
    onVertices
        ("potential", "potential Φ")
        "the potential Phi of the Poisson gauge, from the lattice"
        (Dimension.Number, Parity.Even, 1)

let private curvature =
    onVertices ("curvature", "curvature ³R") "the scalar curvature of the slice" (Dimension(-2, 0), Parity.Even, 1)

let private frameDragging =
    onVertices
        ("frame_dragging", "frame dragging B")
        "the frame dragging B of the Poisson gauge, from the lattice"
        (Dimension.Number, Parity.Odd, 3)

/// A column for each of Φ and B by each route.
let private byRoute (suffix: string) (what: string) : Column[] =
    [|
        for name, symbol in [ "phi", "Φ"; "b", "B" ] do
            Columns.number $"{name}{suffix}" $"{what} of {symbol}"
            Columns.number $"{name}{suffix}_matter" $"{what} of {symbol} from the particles"
    |]

let private sizes, largest = byRoute "_rms" "root mean square", Columns.number "phi_max" "greatest |Φ|"
let private whole = Columns.number "backreaction_matter" "Ω_Q of the whole box's matter"

let spectraName: string = "potentials"
let private wholeName = "geometry"

/// The numbers of the last row that are among a history's diagnostics.
let headlines (setup: Setup) : Column[] =
    if isNull setup.Scenario.Geometry then [||] else Array.append sizes [| whole |]

/// Each shell's mean of |X|² for Φ and B by each route.
let private powers (shells: Shells) (routes: Potentials list) : float[][] =
    let ofPhi (route: Potentials) = shells.Means(fun i -> VertexSpectrum.squared route.Phi[i])

    let ofB (route: Potentials) =
        shells.Means(fun i -> route.B |> Array.sumBy (fun part -> VertexSpectrum.squared part[i]))

    List.map ofPhi routes @ List.map ofB routes |> List.toArray

let private prepare (geometry: BoxGeometry) (universe: Universe) : Snapshot -> Measured =
    let setup, vertices, shells = universe.Setup, universe.Vertices, Shells universe.Vertices.Planes
    let lengths, radii = shells.Means(fun i -> shells.Waves[i].Length), Spheres.radii setup geometry

    fun at ->
        let curvatures = Potentials.curvatures universe at.Slice
        let lattice = Potentials.ofLattice universe shells at curvatures
        let power = powers shells [ lattice; Potentials.ofParticles universe shells at ]
        let phi = VertexGrid.series vertices shells (Array.get lattice.Phi)
        let b = lattice.B |> Array.map (fun part -> VertexGrid.series vertices shells (Array.get part))

        // The averages are relative to H, so a slice at rest has none.
        let isAtRest = abs at.Level.Hubble * Math.Cbrt at.Level.Volume < 1e-9
        let spheres, backreaction = if isAtRest then [||], 0.0 else Spheres.measure universe radii at curvatures

        let dated (values: float[]) =
            [|
                at.Time
                yield! values
                for box in Option.toList setup.Cosmic do
                    box.Redshift at.Time
            |]

        let ofShell (j: int) =
            [|
                2.0 * Math.PI * lengths[j] / setup.Side
                shells.Counts[j]
                for own in power do
                    pown setup.Side 3 * own[j]
            |]

        let ofBox =
            [|
                for own in power do
                    sqrt (2.0 * Array.sum (Array.map2 (*) shells.Counts own))
                vertices.Greatest(fun v -> abs phi[v])
                backreaction
            |]

        {
            Rows =
                [ Array.init lengths.Length ofShell; spheres; (if isAtRest then [||] else [| ofBox |]) ]
                |> List.map (Array.map dated)
            Values =
                [
                    FieldValues(potential, phi)
                    FieldValues(curvature, Array.map2 (/) curvatures at.Level.VertexVolume)
                    FieldValues(frameDragging, Array.init (3 * phi.Length) (fun k -> b[k % 3].[k / 3]))
                ]
                |> List.map (fun held -> DistributedField.Of(vertices, held))
        }

let measure (setup: Setup) : Measure option =
    let heading (name: string) (columns: Column[]) =
        {
            Name = name
            Columns =
                [|
                    Column.Time
                    yield! columns
                    if setup.Cosmic.IsSome then
                        SliceColumns.redshift
                |]
            NaturalSize = 0.0
        }

    Option.ofObj setup.Scenario.Geometry
    |> Option.map (fun geometry ->
        {
            Tables =
                [
                    heading
                        spectraName
                        [| Columns.number "k" "k"; Columns.number "modes" "modes"; yield! byRoute "" "power" |]
                    heading "spheres" Spheres.columns
                    heading wholeName (Array.append sizes [| largest; whole |])
                ]
            Fields = [ potential; curvature; frameDragging ]
            Prepare = prepare geometry
        })

let private rowsOf (tables: Table list) : Row list =
    [
        for table in tables do
            if table.Name = wholeName then
                yield! table.Rows
    ]

let diagnostics (tables: Table list) : (string * float) list =
    [
        for last in Option.toList (List.tryLast (rowsOf tables)) do
            for column in Array.append sizes [| whole |] -> column.Name, last[column.Name]
    ]

let warnings (tables: Table list) : Warning list =
    [
        for row in rowsOf tables |> List.tryFind (fun row -> row[largest.Name] > 0.05) |> Option.toList ->
            Warning(
                "strong-field",
                $"From t = {row[Column.Time.Name]:G4} the potential passes 0.05. Φ and B are defined by linear theory's constraints, so they are then wrong by "
                + "about that part of themselves. The evolution and the curvature do not rely on them."
            )
    ]
