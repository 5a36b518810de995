/// The cell in which a ray is a billiard. Its walls are the planes n·x = ρ₂l.
module internal Regge.Optics.Walls

open System
open Regge

/// The unit normals, three numbers each. They fix how the cell lies in the observer's coordinates.
let normals (lattice: Lattice) : float[] =
    let golden, signs = (1.0 + sqrt 5.0) / 2.0, [ 1.0; -1.0 ]

    let corners =
        [
            for x, y in List.allPairs signs signs do
                for z in signs -> [ x; y; z ]
        ]

    let cyclic (a: float) (b: float) =
        [
            for i, j in List.allPairs signs signs do
                yield! [ [ 0.0; i * a; j * b ]; [ j * b; 0.0; i * a ]; [ i * a; j * b; 0.0 ] ]
        ]

    match lattice.P, lattice.Q with
    | 3, 3 -> corners |> List.filter (fun n -> List.reduce (*) n < 0.0)
    | 4, 3 -> cyclic 1.0 0.0 |> List.distinct
    | 3, 4 -> corners
    | 5, 3 -> cyclic 1.0 golden
    | _ -> corners @ cyclic golden (1.0 / golden)
    |> List.collect (fun n -> n |> List.map (fun x -> x / sqrt (n |> List.sumBy (fun y -> y * y))))
    |> Array.ofList

/// The distance of a point from each wall in units of l, the least first. It is negative outside.
let gaps (lattice: Lattice) (point: float[]) : float[] =
    normals lattice
    |> Array.chunkBySize 3
    |> Array.map (fun n -> lattice.FaceDistance - Array.sum (Array.map2 (*) n point))
    |> Array.sort

/// A ray this close to two walls, in units of l, has met their edge.
let edgeGap: float = 1e-9

/// κ: the curvature of the slice, laid out as a polytope in flat 4-space, in units of 1/l².
let curvature (lattice: Lattice) : float =
    if lattice.Curvature = Curvature.Flat then
        0.0
    else
        (pown (cos (lattice.DihedralAngle / 2.0) / Double.CosPi(1.0 / float lattice.R)) 2 - 1.0)
        / pown lattice.FaceDistance 2

/// The mean flight from wall to wall, in units of l. By Cauchy's formula it is 4V over the cell's surface.
let meanFlight (lattice: Lattice) : float = 4.0 * lattice.FaceDistance / 3.0
