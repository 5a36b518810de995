/// Lays the sets of masses of a scenario on a mesh.
module internal Regge.Universes.Masses

open System
open System.Collections.Generic
open Regge
open Regge.Lattices
open Regge.Numerics

let private each (amount: Amount) (count: int) : float =
    match amount with
    | Amount.Total total -> total / float count
    | Amount.Each mass -> mass

/// 1 + Σ amplitude · cos(2π k·x + phase) at each vertex of a box, or each cell's centroid. What is zero but for rounding is zero.
let private modulation (mesh: Mesh) (sites: Sites) (modes: IReadOnlyList<Mode>) : float[] =
    let box, layer, atCells = mesh.Box.Value, mesh.Layer.Value, sites = Sites.Cells
    let counts = box.Counts

    let waves =
        [|
            for mode in modes -> Array.init 3 (fun axis -> Math.PI * float mode.K[axis] / float counts[axis]), mode
        |]

    Chunks.init (if atCells then mesh.CellCount else mesh.VertexCount) (fun site ->
        let inline along axis =
            if atCells then
                Boxes.centroid layer mesh.Complex site axis counts[axis]
            else
                float (Boxes.place layer site axis)

        let x, y, z = along 0, along 1, along 2
        let mutable weight = 1.0

        for k, mode in waves do
            weight <- weight + mode.Amplitude * cos (k[0] * x + k[1] * y + k[2] * z + mode.Phase)

        if abs weight < 1e-12 then 0.0 else weight)

/// The vertices of a box tell a wave from every longer one only inside their Brillouin zone, a rhombic dodecahedron. There
/// the waves per cube along any two axes add up to less than 1. This gives the largest such sum.
let private zoneFraction (box: Box) (mode: Mode) : float =
    let perCube = Array.init 3 (fun axis -> abs (float mode.K[axis]) / float box.Counts[axis])
    Array.sum perCube - Array.min perCube

/// This is not part of validation, because a stored run that has such a mode must still open.
let private aliasedMode (box: Box) (key: string) (modes: IReadOnlyList<Mode>) : SolveError option =
    modes
    |> Seq.tryFindIndex (fun mode -> mode.Amplitude <> 0.0 && zoneFraction box mode > 1.0 - 1e-12)
    |> Option.map (fun index ->
        let k = modes[index].K

        SolveError.BadInput(
            $"{key}.{index}.k",
            $"a box of {box} cannot hold the mode [{k[0]}, {k[1]}, {k[2]}], as its vertices would take it for another. "
            + "The waves per cube along any two sides must add up to less than 1, and to about 1/8 for an accurate result"
        ))

/// The masses of a subdomain's cells and vertices, with its border. The sets' numbers are known to be in range.
let lay
    (mesh: Mesh, subdomain: Subdomain)
    (modeSites: Sites)
    (sets: IReadOnlyList<GeneralMasses>)
    : Result<float[] * float[], SolveError> =
    let cellMass, vertexMass = Array.zeroCreate<float> mesh.CellCount, Array.zeroCreate<float> mesh.VertexCount

    let target sites =
        if sites = Sites.Cells then subdomain.Cells, cellMass else subdomain.Vertices, vertexMass

    let addEach (partition: Partition, masses: float[]) (mass: int -> float) =
        partition.Each(fun i -> masses[i] <- masses[i] + mass i)
        None

    let addAt (partition: Partition, masses: float[]) (numbers: IReadOnlyList<int>) (mass: int -> float) =
        for k, index in numbers |> Seq.map partition.IndexOf |> Seq.indexed |> Seq.filter (snd >> partition.Owns) do
            masses[index] <- masses[index] + mass k

        None

    let add (index: int, set: GeneralMasses) =
        match set with
        | GeneralMasses.All(sites, amount) ->
            let mass = each amount (fst (target sites)).Total
            addEach (target sites) (fun _ -> mass)
        | GeneralMasses.Only(sites, indices, amount) ->
            addAt (target sites) indices (fun _ -> each amount indices.Count)
        | GeneralMasses.Table(sites, indices, masses) -> addAt (target sites) indices (fun k -> masses[k])
        | GeneralMasses.Dust total ->
            let density = total / subdomain.Cells.Sum mesh.BaseVolume
            addEach (target Sites.Cells) (fun cell -> density * mesh.BaseVolume cell)
        | GeneralMasses.ModulatedDust(total, modes) ->
            let weights, (sites, _) = modulation mesh modeSites modes, target modeSites
            let (thinnest, least), sum = sites.Lowest(fun v -> weights[v]), sites.Sum(fun v -> weights[v])

            match aliasedMode mesh.Box.Value $"masses.{index}.modes" modes with
            | Some fault -> Some fault
            | None when least >= 0.0 && sum > 0.0 -> addEach (target modeSites) (fun v -> total * (weights[v] / sum))
            | None ->
                let site = if modeSites = Sites.Cells then "cell" else "vertex"

                let problem =
                    $"these modes leave the {site} {thinnest} with {least:G3} of the mean density, "
                    + "and a mass cannot be negative. Use smaller amplitudes"

                Some(SolveError.BadInput($"masses.{index}.modes", problem))
        | GeneralMasses.Balls(centres, radius, amount) ->
            let points = Balls.centresOf mesh centres

            Balls.add (mesh, subdomain.Cells) points radius (each amount points.Length) cellMass
            |> Option.map (fun ball ->
                let problem = $"ball {ball} holds no cell's centroid. Use a larger radius, or a finer mesh"

                SolveError.BadInput($"masses.{index}.radius", problem))

    match sets |> Seq.indexed |> Seq.tryPick add with
    | Some failure -> Error failure
    | None ->
        subdomain.Cells.Share cellMass
        subdomain.Vertices.Share vertexMass
        Ok(cellMass, vertexMass)

/// The mass that each vertex feels: its own, and a quarter of each of its cells'.
let onVertices (cells: int[]) (cellMass: float[]) (vertexMass: float[]) : float[] =
    let felt = Array.copy vertexMass

    for k in 0 .. cells.Length - 1 do
        felt[cells[k]] <- felt[cells[k]] + 0.25 * cellMass[k / 4]

    felt
