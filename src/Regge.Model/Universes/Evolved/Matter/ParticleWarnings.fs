/// What is not to be believed of a history of particles.
module internal Regge.Universes.Evolved.ParticleWarnings

open Regge
open Regge.Lattices
open Regge.Numerics

let private fromFirst (rows: Row[]) (column: Column) (test: float -> bool) (warn: float -> Warning) : Warning list =
    [
        for row in rows |> Array.tryFind (fun row -> test row[column.Name]) |> Option.toList ->
            warn row[Column.Time.Name]
    ]

let private lumps (rows: Row[]) : Warning list =
    fromFirst rows SliceColumns.greatestDensity (fun density -> density > 5.0) (fun time ->
        Warning(
            "cell-sized-lumps",
            $"From t = {time:G4} the density passes 5 times the mean. No lump can be smaller than a cell, so a finer mesh gives higher "
            + "peaks, and the density at one vertex can be wrong by its own size. Trust only what spans several cells."
        ))

let private lowLapse (rows: Row[]) : Warning list =
    fromFirst rows ParticleFields.leastLapse (fun lapse -> lapse < 0.85) (fun time ->
        Warning(
            "low-lapse",
            $"From t = {time:G4} the lapse is below 0.85, so gravity is strong on the scale of a cell. The mesh cannot hold a black hole. "
            + "Check the rows from there on with regge converge."
        ))

/// The classes always move in one order, which sets their densities slightly apart, and gravity makes that grow. Smooth
/// structure has the same mean in every class. It matters once it is a tenth of the whole contrast.
let private chequerboard (stars: Stars) (densities: float[]) : Warning list =
    let classes, vertices = stars.Classes, stars.Subdomain.Vertices

    let meanOf (index: int) =
        vertices.Sum(fun v -> if classes[v] = index then densities[v] else 0.0) * float stars.ClassCount
        / float vertices.Total

    let means = Array.init stars.ClassCount meanOf
    let spread = (Array.max means - Array.min means) / 2.0
    let contrast = (vertices.Greatest(fun v -> densities[v]) - vertices.Least(fun v -> densities[v])) / 2.0

    [
        if spread > max 0.001 (0.1 * contrast) then
            Warning(
                "chequerboard",
                $"On the last row the density alternates from vertex to vertex by ±{100.0 * spread:G2}%%. That pattern is the mesh's, and not "
                + "the universe's. A shorter step makes it smaller."
            )
    ]

let private unevenCells (mesh: Mesh) : Warning list =
    let ratio =
        Chunks.largest mesh.CellCount mesh.BaseVolume
        / -Chunks.largest mesh.CellCount (mesh.BaseVolume >> (~-))

    [
        if ratio > 1.1 then
            Warning(
                "uneven-cells",
                $"The largest cell has {ratio:G2} times the volume of the smallest. On such a mesh even dust clumps at the scale of the cells, "
                + "so trust only larger structure. A box has equal cells."
            )
    ]

let private longSlabs (longest: float) : Warning list =
    [
        if longest > 5.0 * StepSize.longestSlab then
            Warning(
                "long-slab",
                $"With step, the lapse and the tide are renewed only at each row, and the rows are up to {longest:G2} of the "
                + $"universe's time scale apart. That should be about {StepSize.longestSlab}. Raise samples, or leave out step."
            )
    ]

let all (history: Review) : Warning list =
    // Lumps of one cell set the classes apart too, and their own warning says more. With gravity below the mesh, both are real structure.
    let ofMesh =
        match history.Mesh.Box, lumps history.Rows with
        | _ when history.HasFineGravity -> []
        | Some _, [] -> chequerboard history.Stars history.Densities
        | Some _, found -> found
        | None, found -> found @ unevenCells history.Mesh

    longSlabs history.LongestSlab @ ofMesh @ lowLapse history.Rows
