/// Makes a solution from the rows of an evolution.
module internal Regge.Universes.Evolved.Outcome

open Regge

let layout (setup: Setup) : Layout =
    let measures = Measures.ofSetup setup

    let tables =
        [|
            yield! measures |> List.collect _.Tables |> List.map _.Name
            for box in Option.toList setup.Cosmic do
                Departures.name

                if box.Particles.IsSome then
                    MassFunction.name
        |]

    Layout(
        setup.Columns,
        [| Columns.longest; Columns.shortest |],
        Array.append setup.Fields (measures |> List.collect _.Fields |> List.toArray),
        setup.Space.Count Sites.Cells,
        setup.Space.Count Sites.Vertices,
        diagnostics = GeometryMeasure.headlines setup,
        tables = tables,
        particles = setup.Particles,
        ?box = Option.ofObj setup.Scenario.Box,
        ?softening = setup.Softening
    )

/// The spectra and the departures of a cosmological box as the library gives them, from their tables.
let private cosmosOf (universe: Universe) (box: CosmicBox) (rows: Row[]) (tables: Table list) : Cosmos =
    let rowsOf (name: string) = (tables |> List.find (fun table -> table.Name = name)).Rows

    let isResolvedAt =
        match box.Particles with
        | Some along -> Resolution.ofParticles box along universe.Setup.Softening.IsSome
        | None -> Resolution.ofVertices box (Shells universe.Vertices.Planes)

    let redshifts = rows |> Array.map (fun row -> row["z"])

    let shells =
        [|
            for z, own in rowsOf VertexSpectrum.name |> Seq.groupBy (fun row -> row["z"]) do
                let isResolved = isResolvedAt z

                for j, row in Seq.indexed own ->
                    PowerShell(
                        z,
                        row["k"],
                        int row["modes"],
                        row["power"],
                        row["linear"],
                        box.Particles |> Option.map (fun _ -> row[ParticleSpectrum.comoving.Name]),
                        isResolved (j + 1) (row["k"], row["linear"])
                    )
        |]

    // The speed is ȧ dD/da times today's displacement.
    let last = Array.last redshifts

    Cosmos(
        box.Power.Sigma8,
        shells,
        [|
            for row in rowsOf Departures.name ->
                Departure(row["z"], (row["volume"], row["hubble"]), (row["even_volume"], row["even_hubble"]))
        |],
        box.SideOverHubbleLength last * snd (box.Growth.Growing last) * box.Power.Displacement
        / box.Cosmology.Size,
        redshifts |> Array.tryFind (CosmologyWarnings.isTransient box >> not)
    )

/// `main` is where the evolution stopped, and `slabs` lead to the last of the rows for t ≥ 0. `atRest` is the row of time symmetry, which
/// need not be among those. A cosmological box has a `reference`.
let assemble
    (universe: Universe, main: Stepper, slabs: Slab[])
    (later: float[][], atRest: Row option, measured: Table list)
    (ending: Ending, warnings: Warning list)
    (reference: Departures.Reference option)
    : Solution =
    let setup, layout = universe.Setup, layout universe.Setup
    let rows = later |> Array.map (fun values -> Row(layout.ColumnArray, values))

    let total =
        if not setup.IsMirrored then later.Length
        elif rows[0].[Column.Time.Name] = 0.0 then 2 * later.Length - 1
        else 2 * later.Length

    let named (name: string) = measured |> List.find (fun table -> table.Name = name)

    let cosmic =
        setup.Cosmic
        |> Option.map (fun box -> ParticleSpectrum.withSpectrum box (named VertexSpectrum.name))

    let tables =
        [
            yield! measured
            for box in Option.toList cosmic do
                Departures.table box reference.Value slabs rows

                if box.Particles.IsSome then
                    MassFunction.table box (named Halos.name)
        ]

    let cosmos = cosmic |> Option.map (fun box -> cosmosOf universe box rows tables)

    {
        Kind = Classification.kindOf universe (defaultArg atRest rows[0]) (Array.last rows)
        Layout = layout
        Rows = if setup.IsMirrored then Rows.bothSides layout.ColumnArray total later else later
        StartReason = if setup.IsMirrored then ending else Ending.FirstSlice
        EndReason = ending
        TimeSymmetry = atRest |> Option.map (_.Values >> Seq.toArray)
        Age = None
        MaxResidual = main.Position.Residual
        Diagnostics =
            [
                "cells", float universe.Subdomain.Cells.Total
                "total_mass", universe.TotalMass
                "steps", main.Position.Steps
                "geodesic_shift", (if universe.Shift = Shift.Geodesic then 1.0 else 0.0)
                yield! universe.First.Matter.Diagnostics
                yield! GeometryMeasure.diagnostics measured
            ]
        Warnings =
            [
                yield! warnings @ HistoryWarnings.all universe main rows
                for box, found in Option.toList (Option.map2 (fun box found -> box, found) setup.Cosmic cosmos) do
                    yield! Resolution.warnings box.Cosmology (Seq.toArray found.Power)
                yield! FineWarnings.afterSolving setup rows cosmos
                yield! GeometryMeasure.warnings measured
            ]
        SkippedRows = if setup.IsMirrored then (setup.Scenario.Samples - total) / 2 else 0
        NaturalSizes = Observables.naturalSizes universe.First.Level.Volume
        Expansion = None
        Sky = None
        BoxSkies = [||]
        Cosmos = cosmos
        Tables = tables
    }
