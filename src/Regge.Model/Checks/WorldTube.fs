namespace Regge.Checks

open System
open System.Collections.Concurrent
open System.Collections.Generic
open MathNet.Numerics.LinearAlgebra
open Regge
open Regge.Geometry
open Regge.Lattices
open Regge.Universes.Evolved

/// A piece of a particle's path, in the tent of some vertex over a cell.
[<NoComparison; NoEquality>]
type internal SeenPiece = { Particle: int; Mass: float; Cell: int; Corners: int[]; Piece: PathPiece }

/// Keeps the pieces of the paths through the latest tents of some vertices.
[<Sealed>]
type internal PathRecorder(watched: ISet<int>) =
    let seen = ConcurrentDictionary<int, ResizeArray<SeenPiece>>()

    let onPath (link: Link) (star: Star) (name: int) (mass: float) (pieces: PathPiece[]) =
        let vertex = star.Centre

        for piece in (if watched.Contains vertex then pieces else [||]) do
            let spokes = link.Corners[3 * piece.Cell .. 3 * piece.Cell + 2]

            seen.GetOrAdd(vertex, (fun _ -> ResizeArray())).Add
                {
                    Particle = name
                    Mass = mass
                    Cell = star.Cell(piece.Cell).Index
                    Corners = spokes |> Array.map (fun a -> star.Neighbour a)
                    Piece = piece
                }

    member _.Through(vertex: int) : seq<SeenPiece> = seen.GetValueOrDefault(vertex, ResizeArray())

    /// Forgets the pieces so far.
    member _.Clear() : unit = seen.Clear()

    member _.Watching(lines: WorldLines) : WorldLines = { lines with Watcher = Some(PathWatcher onPath) }

/// The relative residuals of one move.
type internal MoveResiduals =
    {
        Pole: float
        Spokes: float
        /// Of the spokes, apart from the three directions w in which the normal shift drops the equations.
        Kept: float
        /// The largest kink in a particle's path.
        Paths: float
    }

/// The space-time round one vertex's world line, gathered move by move. Vertex v after r moves is named 4v + r.
[<Sealed>]
type internal WorldTube(universe: Universe, centre: int, cells: int[], slice: Slice) =
    let complex = universe.Stars.Complex
    let cornersOf (cell: int) = complex.Cells[4 * cell .. 4 * cell + 3]
    let edges = cells |> Array.collect (fun cell -> complex.CellEdges[6 * cell .. 6 * cell + 5]) |> Array.distinct
    let moves = Dictionary(dict [ for v in Array.collect cornersOf cells -> v, 0 ])
    let squared, simplices = Dictionary<int * int, float>(), ResizeArray<int[]>()
    let now (v: int) = 4 * v + moves[v]
    let mutable buried: (int * float)[] = [||]
    let mutable pole = 0.0

    /// Each particle's pieces in order, with None for one that is outside the tube or has no length.
    let paths = ResizeArray<int * Segment option>()

    let readEdges () =
        for edge in edges do
            squared[(now complex.Edges[2 * edge], now complex.Edges[2 * edge + 1])] <- slice.Squared[edge]

    let segmentOf (v: int) (seen: SeenPiece) : Segment option =
        if Array.contains seen.Cell cells && seen.Piece.Displacement[1] > 0.0 then
            let simplex = Array.append [| now v; now v + 1 |] (Array.map now seen.Corners)

            Some
                {
                    Simplex = simplex
                    Entry = seen.Piece.Entry
                    Displacement = seen.Piece.Displacement
                    Mass = seen.Mass
                }
        else
            None

    do readEdges ()

    /// Takes in the moves of a class that have just been made.
    member _.Record(index: int, poles: Poles, recorder: PathRecorder) : unit =
        for v in moves.Keys |> Seq.filter (fun v -> universe.Stars.Classes[v] = index) |> Seq.toArray do
            let tau, before = poles.Lapse[v] * poles.Height[v], poles.Clock[v] - poles.Height[v]

            for corners in cells |> Array.map cornersOf |> Array.filter (Array.contains v) do
                simplices.Add(Array.append (Array.map now corners) [| now v + 1 |])

            paths.AddRange [ for seen in recorder.Through v -> seen.Particle, segmentOf v seen ]

            if v = centre then
                pole <- tau

                buried <-
                    [|
                        for other in Seq.except [ v ] moves.Keys ->
                            now other, poles.Lapse[v] * (before - poles.Clock[other])
                    |]

            squared[(now v, now v + 1)] <- -(tau * tau)
            moves[v] <- moves[v] + 1

        readEdges ()

    /// The residuals in the centre's last move.
    member _.Residuals() : MoveResiduals =
        let skeleton, foot = Skeleton(simplices, [], universe.Scenario.Lambda), now centre - 1
        let lengths, segments = Lengths(fun a b -> squared[(a, b)]), paths |> Seq.choose snd |> Seq.toArray

        let equation (other: int) =
            skeleton.Equation(lengths.Varying(foot, other), segments) |> Result.defaultWith Fault.stop

        // A mass on the pole adds −8πMτ to the action.
        let ofPole, onPole = equation (foot + 1), 4.0 * Math.PI * universe.First.Matter.OnPole centre / pole
        let spokes = buried |> Array.map (fst >> equation)
        let sums, scales = CreateVector.DenseOfArray(spokes |> Array.map _.Sum), spokes |> Array.map _.Scale

        let largest (values: Vector<float>) =
            Array.map2 (fun sum scale -> abs sum / scale) (values.ToArray()) scales |> Array.max

        let modes = universe.Stars.ModesAt centre

        let weight (a: int) (i: int) =
            let other, lead = buried[a]
            modes[other / 4].[i] / (squared[(min foot other, max foot other)] + lead * lead)

        let dropped = CreateMatrix.Dense<float>(buried.Length, 3, Func<int, int, float> weight)

        let kink (earlier: Segment option, later: Segment option) =
            Option.map2 (fun (first: Segment) next -> first.Kink(next, lengths)) earlier later

        {
            Pole = abs (ofPole.Sum + onPole) / (ofPole.Scale + abs onPole)
            Spokes = largest sums
            Kept = largest (sums - dropped * dropped.QR().Solve sums)
            Paths =
                paths
                |> Seq.groupBy fst
                |> Seq.collect (snd >> Seq.map snd >> Seq.pairwise >> Seq.choose kink)
                |> Seq.fold max 0.0
        }
