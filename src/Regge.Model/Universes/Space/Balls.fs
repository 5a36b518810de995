/// Smooth balls of mass. Each gives a cell the weight (base volume) · (1 − (d/R)²)², where d < R is the distance from
/// its centre to the cell's centroid.
module internal Regge.Universes.Balls

open Regge
open Regge.Lattices
open Regge.Numerics

/// Points of the unit sphere, or of a box in base lengths.
let centresOf (mesh: Mesh) (centres: Centres) : float[][] =
    match centres, mesh.Box with
    | Centres.Regular count, _ -> Landmarks.ballCentres count
    | Centres.Points vectors, None -> vectors |> Seq.map Polytope.onSphere |> Seq.toArray
    | Centres.Points fractions, Some box ->
        [|
            for given in fractions ->
                Array.map2 (fun x count -> (x - floor x) * float count / float box.X) given box.Counts
        |]

/// Calls `visit cell ball weight` for the cells first ≤ cell < limit of a box, wherever the weight is positive. The
/// distance is the shortest way round.
let private inBox
    (mesh: Mesh)
    (box: Box)
    (centres: float[][])
    (radius: float)
    (first: int)
    (limit: int)
    (visit: int -> int -> float -> unit)
    : unit =
    let layer, cells = mesh.Layer.Value, mesh.Complex.Cells
    let sides, centroid = box.Counts |> Array.map (fun count -> float count / float box.X), Array.zeroCreate<float> 3
    let inline nearest (axis: int) (gap: float) = gap - sides[axis] * System.Math.Round(gap / sides[axis])

    for cell in first .. limit - 1 do
        for axis in 0..2 do
            let inline corner k = Boxes.coordinate layer cells[4 * cell + k] axis
            let inline offset k = nearest axis (corner k - corner 0)
            centroid[axis] <- corner 0 + (offset 1 + offset 2 + offset 3) / 4.0

        for ball in 0 .. centres.Length - 1 do
            let inline squared axis = pown (nearest axis (centroid[axis] - centres[ball].[axis])) 2
            let depth = 1.0 - (squared 0 + squared 1 + squared 2) / (radius * radius)

            if depth > 0.0 then
                visit cell ball (mesh.BaseVolume cell * depth * depth)

/// The same on a sphere, where the distance is the chord to the centroid pushed out to the sphere.
let inline private onSphere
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

let inline private overlaps
    (mesh: Mesh)
    (centres: float[][])
    (radius: float)
    (first: int)
    (limit: int)
    ([<InlineIfLambda>] visit: int -> int -> float -> unit)
    : unit =
    match mesh.Box with
    | Some box -> inBox mesh box centres radius first limit visit
    | None -> onSphere mesh centres radius first limit visit

/// Adds balls of one mass each, or returns the first that holds no centroid.
let add
    (mesh: Mesh, cells: Partition)
    (centres: float[][])
    (radius: float)
    (mass: float)
    (cellMass: float[])
    : int option =
    let totals =
        cells.SumEach(
            centres.Length,
            fun first limit ->
                let sums = Array.zeroCreate<float> centres.Length
                overlaps mesh centres radius first limit (fun _ ball weight -> sums[ball] <- sums[ball] + weight)
                sums
        )

    cells.Iter(fun first limit ->
        overlaps mesh centres radius first limit (fun cell ball weight ->
            cellMass[cell] <- cellMass[cell] + mass * (weight / totals[ball])))

    totals |> Array.tryFindIndex (fun total -> total = 0.0)
