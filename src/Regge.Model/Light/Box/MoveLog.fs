namespace Regge.Optics

open System.Threading
open Regge.Lattices
open Regge.Numerics
open Regge.Numerics.Lanes
open Regge.Universes.Evolved

/// What is needed to undo one round of moves. An edge changes twice in a round, once for each of its ends.
[<NoComparison; NoEquality>]
type internal RoundLog =
    {
        /// s on each edge before the round.
        Before: float[]
        /// s after the move of its earlier end.
        Between: float[]
        /// The proper time of each vertex's pole.
        Pole: float[]
    }

/// Carries light back through tents, with each tent's foot and top exchanged. It is one thread's scratch space.
[<Sealed>]
type internal BackwardMove(largest: Link) =
    let floor = Floor largest
    let tent = Tent(floor, largest, 0.0)
    let crossings, pole = Crossings(tent, largest), floor.Arena.Take 1

    /// `later` and `earlier` are s after and before the moves. Returns whether all the rays have come through.
    member _.Run(group: StarGroup, rays: WorldLines, later: float[], earlier: float[], poles: float[]) : bool =
        let link = group.Link
        let mutable lost = Mask.Zero

        for first in 0 .. Lane.Count .. group.Count - 1 do
            crossings.Begin(rays, group, first)

            if not crossings.IsEmpty then
                floor.Lay(group, first, later)
                Floor.Gather(group, first, 0, link.SpokeCount, earlier, tent.Products)
                Floor.AtCentres(group, first, poles, pole)

                for a in 0 .. link.SpokeCount - 1 do
                    tent.Products[a] <- splat 0.5 * (floor.Spokes[a] - tent.Products[a] - pole[0] * pole[0])

                tent.PlaceTops(link, pole[0])
                crossings.Launch()
                lost <- lost ||| crossings.Land()

        inNoLane lost

/// Records rounds as they are made, and undoes them in reverse order while it carries rays back through their tents.
[<Sealed>]
type internal MoveLog(stars: Stars, cancellation: CancellationToken) =
    let complex, classes = stars.Complex, stars.Classes

    let endClass (pick: int -> int -> int) =
        Chunks.init complex.EdgeCount (fun e ->
            byte (pick classes[complex.Edges[2 * e]] classes[complex.Edges[2 * e + 1]]))

    let firstClass, secondClass = endClass min, endClass max
    let moves = new ThreadLocal<BackwardMove>(fun () -> BackwardMove stars.Largest)
    let perEdge () = Chunks.uninitialized<float> complex.EdgeCount

    /// The rounds that are still to be undone, and after them some whose memory can be used again.
    let rounds = ResizeArray<RoundLog>()

    let mutable count = 0
    let mutable later, earlier = perEdge (), perEdge ()

    /// s on the slice that the rays are on.
    member _.Squared: float[] = later

    /// Begins or goes on from a level slice.
    member _.StartAt(slice: Slice) : unit = slice.Squared.CopyTo(later, 0)

    /// Takes in the moves of a class that have just been made.
    member _.Record(index: int, slice: Slice, poles: Poles) : unit =
        if index = 0 then
            if count = rounds.Count then
                rounds.Add { Before = perEdge (); Between = perEdge (); Pole = Chunks.uninitialized classes.Length }

            let fresh = rounds[count]
            later.CopyTo(fresh.Before, 0)
            Chunks.each classes.Length (fun v -> fresh.Pole[v] <- poles.Lapse[v] * poles.Height[v])
            count <- count + 1

        let between, squared = rounds[count - 1].Between, slice.Squared

        Chunks.each squared.Length (fun e ->
            if int firstClass[e] = index then
                between[e] <- squared[e])

        if index = stars.ClassCount - 1 then
            squared.CopyTo(later, 0)

    /// Undoes the last round that has not been undone, and tells `undone` of each class.
    member _.Undo(batches: WorldLines[], undone: int -> unit) : unit =
        count <- count - 1
        let round = rounds[count]

        for index in stars.ClassCount - 1 .. -1 .. 0 do
            cancellation.ThrowIfCancellationRequested()
            let roof, floor, isLost = later, earlier, ref false

            Chunks.each roof.Length (fun e ->
                floor[e] <-
                    if int secondClass[e] = index then round.Between[e]
                    elif int firstClass[e] = index then round.Before[e]
                    else roof[e])

            let move (rays: WorldLines) (group: StarGroup) =
                if not (moves.Value.Run(group, rays, roof, floor, round.Pole)) then
                    isLost.Value <- true

            for rays in batches do
                stars.ForClass(index, move rays)
                rays.News.Exchange()

            later <- floor
            earlier <- roof

            if Array.contains true (stars.Subdomain.Peers.Gather [| isLost.Value |]) then
                raise (
                    NotConvergedException
                        "a ray of light could not be followed round a hinge. Move the observer a little"
                )

            undone index
