/// Coordinates of the three tetrahedral lattices and of the regular sets of balls. Users' indices depend on the
/// order here, so it must never change.
module internal Regge.Lattices.Landmarks

open Regge.Lattices.Polytope

let private golden = (1.0 + sqrt 5.0) / 2.0

/// Every choice of signs for the entries that are not zero: + before −, and the last entry changing fastest.
let private signs (point: float list) : float[][] =
    List.foldBack
        (fun x tails ->
            [
                for signed in (if x = 0.0 then [ x ] else [ x; -x ]) do
                    for tail in tails do
                        signed :: tail
            ])
        point
        [ [] ]
    |> List.map Array.ofList
    |> Array.ofList

let private axes () : float[][] =
    Array.collect signs [| for axis in 0..3 -> List.init 4 (fun i -> if i = axis then 1.0 else 0.0) |]

let private halves () : float[][] = signs [ 0.5; 0.5; 0.5; 0.5 ]

/// The even permutations of (±g, ±1, ±1/g, 0)/2, with the permutations in lexicographic order.
let private snub () : float[][] =
    let entries = [| golden / 2.0; 0.5; 0.5 / golden; 0.0 |]

    [|
        for a in 0..3 do
            for b in 0..3 do
                for c in 0..3 do
                    let d = 6 - a - b - c

                    // The Vandermonde product is positive just for an even permutation.
                    if (b - a) * (c - a) * (c - b) * (d - a) * (d - b) * (d - c) > 0 && a <> b && b <> c && a <> c then
                        yield! signs [ entries[a]; entries[b]; entries[c]; entries[d] ]
    |]

/// Five cells' centres of the 600-cell that are the vertices of a regular 5-cell.
let private five () : float[][] =
    let g = golden

    [|
        [| g * g; 1.0; 0.0; 1.0 / (g * g) |]
        [| -1.0 / g; -1.0 / g; g * g; 1.0 / g |]
        [| 0.0; -1.0; -1.0 / (g * g); -g * g |]
        [| -1.0 / (g * g); -g; -g; g |]
        [| -g; sqrt 5.0; -1.0 / g; 0.0 |]
    |]
    |> Array.map onSphere

/// The vertices of the 5-, 16- or 600-cell, on the unit sphere.
let vertices (cells: int) : float[][] =
    match cells with
    | 5 -> five ()
    | 16 -> axes ()
    | _ -> Array.concat [ axes (); halves (); snub () ]

/// The cells: every four mutually nearest vertices, in lexicographic order.
let cells (points: float[][]) : int[][] =
    let nearest = points[1..] |> Array.map (dot points[0]) |> Array.max

    let rec extend (chosen: int list) (candidates: int list) =
        if chosen.Length = 4 then
            [ Array.ofList (List.rev chosen) ]
        else
            candidates
            |> List.collect (fun v ->
                extend
                    (v :: chosen)
                    (candidates |> List.filter (fun u -> u > v && dot points[u] points[v] > nearest - 1e-9)))

    Array.ofList (extend [] [ 0 .. points.Length - 1 ])

let ballCounts: int list = [ 5; 8; 16; 24; 120; 600 ]

let ballCentres (count: int) : float[][] =
    match count with
    | 5 -> five ()
    | 8 -> axes ()
    | 16 -> halves ()
    | 24 -> Array.append (axes ()) (halves ())
    | 120 -> vertices 600
    | _ ->
        let points = vertices 600

        cells points
        |> Array.map (Array.map (Array.get points) >> Array.reduce (Array.map2 (+)) >> onSphere)
