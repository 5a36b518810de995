/// Matches the rows of a table to the edges of a mesh.
module internal Regge.Lattices.EdgeRows

open System
open System.Collections.Generic
open Regge

/// The row of each edge, from a table that must have each once. `names` is what it calls each vertex, ascending.
let find
    (complex: Triangulation)
    (names: int[])
    (u: IReadOnlyList<int>, v: IReadOnlyList<int>)
    : Result<int[], MeshFault> =
    let edges, count = complex.Edges, complex.EdgeCount
    let keys = Array.init count (fun e -> Triangulation.pairKey edges[2 * e] edges[2 * e + 1])
    let numbers, rows = Array.init count id, Array.create count -1
    Array.Sort(keys, numbers)

    let read (row: int) =
        let a, b = Array.BinarySearch(names, min u[row] v[row]), Array.BinarySearch(names, max u[row] v[row])
        let place = if a < 0 || b < 0 then -1 else Array.BinarySearch(keys, Triangulation.pairKey a b)

        if place < 0 then
            let problem =
                $"the mesh has no edge from {u[row]} to {v[row]}. Its vertices run from {names[0]} to {Array.last names}"

            Some(MeshFault.BadEdge(row, problem))
        elif rows[numbers[place]] >= 0 then
            Some(MeshFault.BadEdge(row, $"the edge from {u[row]} to {v[row]} is repeated; give each once"))
        else
            rows[numbers[place]] <- row
            None

    let missing (e: int) =
        MeshFault.Malformed
            $"the table has {u.Count} of the mesh's {count} edges, and misses the one from {names[edges[2 * e]]} to {names[edges[2 * e + 1]]}"

    seq { 0 .. u.Count - 1 }
    |> Seq.tryPick read
    |> Option.orElseWith (fun () -> rows |> Array.tryFindIndex ((=) -1) |> Option.map missing)
    |> Option.fold (fun _ -> Error) (Ok rows)
