/// Lays the sets of masses of a general scenario on a mesh.
module internal Regge.Universes.General.Masses

open System.Collections.Generic
open Regge
open Regge.Lattices
open Regge.Numerics

let private each (amount: Amount) (count: int) : float =
    match amount with
    | Amount.Total total -> total / float count
    | Amount.Each mass -> mass

let centresOf (centres: Centres) : float[][] =
    match centres with
    | Centres.Regular count -> Landmarks.ballCentres count
    | Centres.Points vectors -> vectors |> Seq.map Polytope.onSphere |> Seq.toArray

/// Calls `visit cell ball weight` for the cells first ≤ cell < limit, wherever the weight
/// (base volume) · (1 − (d/R)²)² is positive; d is the chord from the ball's centre to the cell's centroid on the sphere.
let inline private overlaps
    (mesh: Mesh)
    (centres: float[][])
    (radius: float)
    (first: int)
    (limit: int)
    ([<InlineIfLambda>] visit: int -> int -> float -> unit)
    : unit =
    let x, cells = mesh.Points, mesh.Complex.Cells
    let batch = 256
    let centroids = Array.zeroCreate<float>(4 * batch)

    let inline chordSquared (i: int) (point: float[]) =
        let a, b = centroids[4 * i] - point[0], centroids[4 * i + 1] - point[1]
        let c, d = centroids[4 * i + 2] - point[2], centroids[4 * i + 3] - point[3]
        a * a + b * b + c * c + d * d

    for start in first..batch .. limit - 1 do
        let count = min batch (limit - start)
        let mutable spread = 0.0

        for i in 0 .. count - 1 do
            let at = 4 * (start + i)
            let u, v, w, z = 4 * cells[at], 4 * cells[at + 1], 4 * cells[at + 2], 4 * cells[at + 3]
            let inline sum k = x[u + k] + x[v + k] + x[w + k] + x[z + k]
            let a, b, c, d = sum 0, sum 1, sum 2, sum 3
            let scale = 1.0 / sqrt (a * a + b * b + c * c + d * d)
            centroids[4 * i] <- a * scale
            centroids[4 * i + 1] <- b * scale
            centroids[4 * i + 2] <- c * scale
            centroids[4 * i + 3] <- d * scale
            // The array begins with the batch's first centroid.
            spread <- max spread (chordSquared i centroids)

        let cutoffSquared = pown (1.001 * (radius + sqrt spread)) 2

        for ball in 0 .. centres.Length - 1 do
            if chordSquared 0 centres[ball] < cutoffSquared then
                for i in 0 .. count - 1 do
                    let depth = 1.0 - chordSquared i centres[ball] / (radius * radius)

                    if depth > 0.0 then
                        visit (start + i) ball (mesh.BaseVolume(start + i) * depth * depth)

/// Adds balls of one mass each, or returns the first that holds no centroid.
let private addBalls (mesh: Mesh) (centres: float[][]) (radius: float) (mass: float) (cellMass: float[]) : int option =
    let totals =
        Chunks.map mesh.CellCount (fun first limit ->
            let sums = Array.zeroCreate<float> centres.Length
            overlaps mesh centres radius first limit (fun _ ball weight -> sums[ball] <- sums[ball] + weight)
            sums)
        |> Array.reduce (Array.map2 (+))

    Chunks.iter mesh.CellCount (fun first limit ->
        overlaps mesh centres radius first limit (fun cell ball weight ->
            cellMass[cell] <- cellMass[cell] + mass * (weight / totals[ball])))

    totals |> Array.tryFindIndex (fun total -> total = 0.0)

/// The indices are known to be in range.
let lay (mesh: Mesh) (sets: IReadOnlyList<GeneralMasses>) : Result<float[] * float[], SolveError> =
    let cellMass, vertexMass = Array.zeroCreate<float> mesh.CellCount, Array.zeroCreate<float> mesh.VertexCount
    let target sites = if sites = Sites.Cells then cellMass else vertexMass

    let addEach (masses: float[]) (mass: int -> float) =
        Chunks.each masses.Length (fun i -> masses[i] <- masses[i] + mass i)
        None

    let addAt (masses: float[]) (indices: IReadOnlyList<int>) (mass: int -> float) =
        indices |> Seq.iteri (fun k index -> masses[index] <- masses[index] + mass k)
        None

    let add (index: int, set: GeneralMasses) =
        match set with
        | GeneralMasses.All(sites, amount) ->
            let mass = each amount (target sites).Length
            addEach (target sites) (fun _ -> mass)
        | GeneralMasses.Only(sites, indices, amount) ->
            addAt (target sites) indices (fun _ -> each amount indices.Count)
        | GeneralMasses.Table(sites, indices, masses) -> addAt (target sites) indices (fun k -> masses[k])
        | GeneralMasses.Dust total ->
            let density = total / Chunks.sum mesh.CellCount mesh.BaseVolume
            addEach cellMass (fun cell -> density * mesh.BaseVolume cell)
        | GeneralMasses.Balls(centres, radius, amount) ->
            let points = centresOf centres

            addBalls mesh points radius (each amount points.Length) cellMass
            |> Option.map (fun ball ->
                let problem =
                    $"ball {ball} holds no cell's centroid. Use a larger radius, or subdivide the mesh further"

                SolveError.BadInput($"masses.{index}.radius", problem))

    match sets |> Seq.indexed |> Seq.tryPick add with
    | Some failure -> Error failure
    | None -> Ok(cellMass, vertexMass)
