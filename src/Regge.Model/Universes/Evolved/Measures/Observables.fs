/// A snapshot's row of the history, and its fields.
module internal Regge.Universes.Evolved.Observables

open System
open Regge

/// The sizes against which columns that may be all but zero are compared, in a universe of some first volume.
let naturalSizes (volume: float) : (Column * float) list =
    [
        for column in
            [
                Column.VolumeRate
                Columns.hubble
                SliceColumns.leastDensity
                SliceColumns.backreaction
                SliceColumns.margin
                SliceColumns.massError
                ParticleFields.speed
            ] -> column, pown (Math.Cbrt volume) column.Dimension.Power
    ]

/// The largest difference between the mass that a vertex's latest pole measured and what it should have, over the mean mass and the matter's
/// own local energy. In vacuum the mean is the mass that would give the first slice's curvature, or that of Λ if it has grown larger.
let private driftOfMasses (universe: Universe) (at: Snapshot) : float =
    let mass, first, lambda = at.Matter.Mass, universe.First, abs universe.Scenario.Lambda

    let total, curvature =
        Snapshot.totalSize universe mass, max (first.Curvature * first.Level.Volume) (at.Level.Volume * lambda)

    let mean = (if total > 0.0 then total else curvature / (8.0 * Math.PI)) / float universe.Vertices.Total

    universe.Vertices.Greatest(fun v ->
        let local = universe.Setup.Matter.LocalEnergy mass[v] (lambda * at.Level.VertexVolume[v] / (8.0 * Math.PI))
        abs (at.Slice.PoleMass[v] - first.Matter.OnPole v) / (mean + local))

/// The values of Setup.Columns and of Setup.Fields.
let observe (universe: Universe) (at: Snapshot) : float[] * DistributedField[] =
    let slice, level, subdomain = at.Slice, at.Level, universe.Subdomain
    let ownColumns, ownFields = at.Matter.Observe slice

    [|
        at.Time
        level.Volume
        level.VolumeRate
        level.Hubble
        level.Shortest
        level.Longest
        subdomain.Vertices.Least(fun v -> at.Densities[v])
        subdomain.Vertices.Greatest(fun v -> at.Densities[v])
        level.Backreaction
        level.Margin
        driftOfMasses universe at
        yield! ownColumns
        for box in Option.toList universe.Setup.Cosmic do
            box.Redshift at.Time
    |],
    [|
        DistributedField.Of(
            subdomain.Edges,
            FieldValues.Of(SliceColumns.length, slice.Squared.Length, (fun edge -> sqrt slice.Squared[edge]))
        )
        DistributedField.Of(subdomain.Edges, FieldValues(SliceColumns.momentum, slice.Momentum))
        DistributedField.Of(subdomain.Vertices, FieldValues(SliceColumns.density, at.Densities))
        yield! ownFields
    |]

/// The row alone.
let rowOf (universe: Universe) (at: Snapshot) : Row = Row(universe.Setup.Columns, fst (observe universe at))
