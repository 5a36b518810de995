namespace Regge.Lattices

/// One tetrahedron cut by a barycentric grid of step 1/f, with each octahedron cut into eight about its centre.
/// A point has four whole weights that sum to 2f: all even on the grid, and all odd at an octahedron's centre.
/// Users' indices depend on the order of the points and cells, so it must never change.
[<Sealed>]
type internal Template(f: int) =
    let side = 2 * f + 1
    let place (a: int) (b: int) (c: int) = (a * side + b) * side + c

    /// In descending lexicographic order.
    let points =
        [|
            for a in 2 * f .. -1 .. 0 do
                for b in 2 * f - a .. -1 .. 0 do
                    for c in 2 * f - a - b .. -1 .. 0 do
                        if a % 2 = b % 2 && b % 2 = c % 2 then
                            [| a; b; c; 2 * f - a - b - c |]
        |]

    let numbers = Array.zeroCreate<int>(side * side * side)
    do points |> Array.iteri (fun i w -> numbers[place w[0] w[1] w[2]] <- i)

    /// The grid point one step from `origin` towards each corner in a bit mask.
    let step (origin: int[]) (mask: int) =
        let weight k = 2 * (origin[k] + (mask >>> k &&& 1))
        numbers[place (weight 0) (weight 1) (weight 2)]

    let centre (origin: int[]) = numbers[place (2 * origin[0] + 1) (2 * origin[1] + 1) (2 * origin[2] + 1)]
    let upright (origin: int[]) = [| for k in 0..3 -> step origin (1 <<< k) |]
    let inverted (origin: int[]) = [| for k in 0..3 -> step origin (15 - (1 <<< k)) |]

    let complex =
        [|
            for a in f - 1 .. -1 .. 0 do
                for b in f - 1 - a .. -1 .. 0 do
                    for c in f - 1 - a - b .. -1 .. 0 do
                        let origin, room = [| a; b; c |], f - a - b - c
                        yield! upright origin

                        if room >= 2 then
                            // A face of the octahedron has one vertex from each of its three axes.
                            for x in [ 3; 12 ] do
                                for y in [ 5; 10 ] do
                                    for z in [ 9; 6 ] do
                                        yield! [| centre origin; step origin x; step origin y; step origin z |]

                        if room >= 3 then
                            yield! inverted origin
        |]
        |> Triangulation.ofCells points.Length

    member _.Factor: int = f
    member _.Points: int[][] = points
    member _.Complex: Triangulation = complex

    /// The points of the cell that holds a point of another template, and its barycentric weights there.
    member _.Locate(weights: int[]) : int[] * float[] =
        let total = Array.sum weights
        let origin = weights |> Array.map (fun w -> w * f / total)
        let rest = weights |> Array.map (fun w -> float (w * f % total) / float total)

        match f - Array.sum origin with
        | 0 -> Array.create 4 (step origin 0), [| 1.0; 0.0; 0.0; 0.0 |]
        | 1 -> upright origin, rest
        | 3 -> inverted origin, rest |> Array.map (fun r -> 1.0 - r)
        | _ ->
            let along = [| for k in 1..3 -> rest[0] + rest[k] - 1.0 |]

            let ends =
                [| for k in 1..3 -> step origin (if along[k - 1] >= 0.0 then 1 + (1 <<< k) else 14 - (1 <<< k)) |]

            Array.append [| centre origin |] ends, Array.append [| 1.0 - Array.sumBy abs along |] (Array.map abs along)
