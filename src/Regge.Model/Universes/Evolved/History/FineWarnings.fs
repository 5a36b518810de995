/// What is not to be believed of the force below the mesh.
module internal Regge.Universes.Evolved.FineWarnings

open Regge

/// Those that need only the scenario.
let beforeSolving (setup: Setup) : Warning list =
    [
        match setup.Softening with
        | Some spacings when spacings < 0.03 || spacings > 0.3 ->
            Warning(
                "softening",
                if spacings < 0.03 then
                    $"With a softening of only {spacings} spacings, single particles scatter one another. That breaks up small halos, and takes many more steps. The usual value is 0.1."
                else
                    $"A softening of {spacings} spacings is wider than a small halo, so there will be too few of those, and too little power in the last shells. The usual value is 0.1."
            )
        | None when setup.Cosmic |> Option.exists _.Particles.IsSome ->
            Warning(
                "softening",
                "Without softening the particles have only the mesh's gravity, so no halo forms, and no structure is smaller than a few cubes."
            )
        | _ -> ()
        if setup.Softening.IsSome && not (isNull setup.Scenario.Observer) then
            Warning(
                "light-on-mesh",
                "Light sees only the mesh. Nothing smaller than a cube lenses it, and the observer and the sources move with the mean flow of their "
                + "cubes, and not with their halos. For a more uneven sky, use more cubes."
            )
    ]

let private fast (rows: Row[]) : Warning list =
    [
        for row in rows |> Array.tryFind (fun row -> row[ParticleFields.speed.Name] > 0.03) |> Option.toList ->
            Warning(
                "fast-particles",
                $"From t = {row[Column.Time.Name]:G4} the particles' root-mean-square speed is above 0.03 of light's. Below the mesh gravity is Newton's, which "
                + "is wrong by about the square of that. Use less mass, or softening: none on a finer mesh."
            )
    ]

/// A cosmology has a warning of its own for this.
let private nearHorizon (rows: Row[]) : Warning list =
    let size = rows |> Array.map (fun row -> abs row[Columns.hubble.Name] * row[Columns.longest.Name]) |> Array.max

    [
        if size > CosmologyWarnings.coarsest then
            Warning(
                "newton-near-horizon",
                $"A cube is up to {size:G2} of the Hubble length. Below the mesh gravity is Newton's, which needs cubes well inside the horizon. Use more cubes."
            )
    ]

/// Shells that k_max has emptied are not counted.
let private discrete (cosmos: Cosmos) : Warning list =
    let filled = cosmos.Power |> Seq.filter (fun shell -> shell.Linear > 0.0) |> Seq.toArray
    let last = filled |> Array.filter (fun shell -> shell.Redshift = (Array.last filled).Redshift)
    let resolved = last |> Array.filter _.IsResolved

    [
        if resolved.Length > 0 && 2 * resolved.Length < last.Length then
            Warning(
                "particle-grid",
                $"On the last row only {resolved.Length} of the {last.Length} shells are resolved, up to k = {(Array.last resolved).K:G3} h/Mpc. A grid of particles is not "
                + "a fluid, and its short linear waves grow too slowly, as in any N-body code. Use more particles, or a later start."
            )
    ]

/// Those of a history with these rows for t ≥ 0, which include the others.
let afterSolving (setup: Setup) (rows: Row[]) (cosmos: Cosmos option) : Warning list =
    [
        yield! beforeSolving setup
        if setup.Softening.IsSome then
            yield! fast rows
            yield! cosmos |> Option.fold (fun _ -> discrete) (nearHorizon rows)
    ]
