/// What makes a mesh and its masses valid, as far as that shows without building them.
module internal Regge.Universes.SpaceValidation

open System
open System.Collections.Generic
open Regge
open Regge.Lattices
open Regge.Universes.Requirements

let private indices (s: Space) (key: string) (sites: Sites) (chosen: IReadOnlyList<int>) : Check =
    let count, seen = int (s.Count sites), HashSet<int>()
    let name = if sites = Sites.Cells then "cells" else "vertices"

    chosen
    |> Seq.indexed
    |> Seq.tryPick (fun (k, index) ->
        None
        |> require $"{key}.{k}" (index >= 0 && index < count) (fun () ->
            $"index {index} is out of range: the {name} are numbered from 0 to {count - 1}")
        |> require $"{key}.{k}" (seen.Add index) (fun () -> $"index {index} is repeated; give each once"))
    |> require key (chosen.Count > 0) (fun () -> "needs at least one index")

let private centres (mesh: Mesh) (given: Centres) : Check -> Check =
    match given with
    | Centres.Regular count ->
        require "centres" (List.contains count Landmarks.ballCounts) (fun () ->
            $"must be 5, 8, 16, 24, 120, 600 or a list of 4-vectors, not {count}")
        >> require "centres" (mesh.Lattice |> Option.forall (fun lattice -> lattice.Cells = 600)) (fun () ->
            "numbered sets of centres belong to the 600-cell; on this lattice give a list of 4-vectors")
    | Centres.Points vectors ->
        let isDirection (v: float[]) = v.Length = 4 && Polytope.dot v v > 1e-60 && Polytope.dot v v < 1e60

        require
            "centres"
            (vectors.Count >= 1 && vectors.Count <= Limits.Balls && Seq.forall isDirection vectors)
            (fun () -> $"needs from 1 to {Limits.Balls} vectors, each of four numbers that are not all zero")

let private onSphere (mesh: Mesh) (key: string) (what: string) : Check -> Check =
    require key (mesh.CoordinateCount > 0) (fun () ->
        $"{what} needs coordinates, and a facet list has none; use a 4OFF file or a built-in lattice")
    >> require key mesh.WrapsOrigin (fun () ->
        $"{what} pushes points out to the unit sphere, so the mesh must surround the origin without folding")

let private box (mostCells: int) (s: Space) : Check -> Check =
    match s.Box with
    | Null -> id
    | NonNull box ->
        require "lattice" (box.Counts |> Array.forall (fun count -> count >= 4 && count % 2 = 0)) (fun () ->
            $"a box needs an even number of cubes, at least 4, along each side, and this has {box}")
        >> require "lattice" (12.0 * box.Cubes <= float mostCells) (fun () ->
            $"a box of {box} has {12.0 * box.Cubes:G4} cells, and the limit is {mostCells}")
        >> require "subdivide" (s.Subdivide = 1) (fun () -> "a box is not subdivided; give it more cubes")

let private fractions (given: Centres) : Check -> Check =
    let areValid (vectors: IReadOnlyList<float[]>) =
        vectors.Count >= 1
        && vectors.Count <= Limits.Balls
        && vectors |> Seq.forall (fun v -> v.Length = 3 && v |> Array.forall (fun x -> abs x < 1e6))

    require
        "centres"
        (match given with
         | Centres.Points vectors -> areValid vectors
         | Centres.Regular _ -> false)
        (fun () ->
            $"in a box, give from 1 to {Limits.Balls} centres, each as three fractions of the sides, as in [[0.5, 0.5, 0.5]]")

let private modes (s: Space) (given: IReadOnlyList<Mode>) : Check =
    match s.Box with
    | Null -> Some(SolveError.BadInput("modes", "modes need a box, as in lattice: {box: 16}"))
    | NonNull box ->
        given
        |> Seq.indexed
        |> Seq.tryPick (fun (index, mode) ->
            None
            |> require
                $"modes.{index}.k"
                (Seq.forall2 (fun k count -> k >= -count && k <= count) mode.K box.Counts)
                (fun () -> $"a box of {box} cannot hold more waves along a side than it has cubes there")
            |> require
                $"modes.{index}.amplitude"
                (abs mode.Amplitude <= Limits.Magnitude && Double.IsFinite mode.Phase)
                (fun () -> "a mode's amplitude and phase must be ordinary numbers"))
        |> require "modes" (given.Count <= Limits.Modes) (fun () -> $"at most {Limits.Modes} modes are allowed")

let private generalSet (s: Space) (set: GeneralMasses) : Check =
    match set with
    | GeneralMasses.All(_, given) -> amount given None
    | GeneralMasses.Only(sites, chosen, given) -> indices s "only" sites chosen |> amount given
    | GeneralMasses.Table(sites, chosen, masses) ->
        match masses |> Seq.tryFindIndex (isMass >> not) with
        | Some row -> mass $"file.{row}" masses[row] None
        | None -> indices s "file" sites chosen
        |> require "file" (chosen.Count = masses.Count) (fun () -> "needs one mass for each index")
    | GeneralMasses.Dust total -> mass "total" total None
    | GeneralMasses.ModulatedDust(total, given) -> modes s given |> mass "total" total
    | GeneralMasses.Balls(points, radius, given) ->
        None
        |> (if isNull s.Box then
                onSphere s.Mesh "at" "a ball" >> centres s.Mesh points
            else
                fractions points)
        |> positive "radius" (Nullable radius)
        |> amount given

let check (mostCellsOfBox: int) (s: Space) : Check -> Check =
    let cells = s.Count Sites.Cells

    box mostCellsOfBox s
    >> require "subdivide" (s.Subdivide >= 1) (fun () -> $"must be a whole number from 1, not {s.Subdivide}")
    >> require "subdivide" (cells <= float Limits.Cells || not (isNull s.Box)) (fun () ->
        $"gives {cells:G4} cells, and the limit is {Limits.Cells}")
    >> (if s.Subdivide > 1 && isNull s.Box then onSphere s.Mesh "subdivide" "subdivision" else id)
    >> sets (generalSet s) s.Masses
