namespace Regge.Numerics

open System

/// A periodic stack of planes, dealt out to the processes in layers of an even thickness. A process owns one layer, and also holds
/// its border, which is the next plane on either side. It keeps those planes in the order of their numbers in the stack. So any sum
/// that runs in the order of its indices has the same bits however the stack is cut. If the processes outnumber the pairs of planes, some
/// hold nothing. Those are spread evenly, and the first is never one of them.
[<Sealed>]
type internal Planes(peers: Peers, total: int) =
    let bound (rank: int) =
        if rank = peers.Count then total
        elif peers.Count <= total / 2 then 2 * (rank * (total / 2) / peers.Count)
        else 2 * Chunks.countOf peers.Count (rank * (total / 2))

    let first, limit = bound peers.Rank, bound (peers.Rank + 1)

    let owners =
        [|
            for rank in 0 .. peers.Count - 1 do
                yield! Array.create (bound (rank + 1) - bound rank) rank
        |]

    let held =
        [|
            for plane in first - 1 .. (if limit > first then limit else first - 2) -> (plane + total) % total
        |]
        |> Array.distinct
        |> Array.sort

    let places = Array.create total -1
    do held |> Array.iteri (fun place plane -> places[plane] <- place)

    /// What is not a stack counts as one plane of one process.
    static member val One: Planes = Planes(Peers.Alone, 1)

    member _.Peers: Peers = peers
    member _.Total: int = total

    /// The first of the planes that a process owns, by its number in the stack.
    member _.FirstOf(rank: int) : int = bound rank

    member _.OwnerOf(plane: int) : int = owners[plane]
    member _.First: int = first
    member _.Count: int = limit - first

    /// The number in the stack of each plane that is held.
    member _.Held: int[] = held

    /// Where a plane is among those, or −1. Its number may be one beyond the stack.
    member _.PlaceOf(plane: int) : int = places[(plane + total) % total]

    /// An order for the planes that are held, for work in which each writes to itself and to its two neighbours.
    member _.EveryThird() : Schedule =
        Schedule(held |> Array.map (fun plane -> if plane < total - total % 3 then plane % 3 else 3 + plane % 3))

    /// The two ways to pass a message round the stack, which are down and up. Each has the process to send to and the one to receive
    /// from. A process that is alone or holds nothing has neither.
    member val Neighbours: (int * int)[] =
        let below, above = owners[(first + total - 1) % total], owners[limit % total]
        if peers.Count = 1 || limit = first then [||] else [| below, above; above, below |]

/// One process's partition of a mesh's vertices, edges or cells, of which each plane has `size`. An *index* counts those that the
/// process holds, and a *number* those of the whole mesh. Its loops run over those that it owns, and its sums over all the processes.
[<Sealed>]
type internal Partition(planes: Planes, size: int) =
    let peers, first = planes.Peers, size * max 0 (planes.PlaceOf planes.First)
    let perPlane = Chunks.countOf Chunks.Size size

    /// No chunk spans two planes.
    let starts =
        Array.init (planes.Count * perPlane + 1) (fun k -> first + k / perPlane * size + k % perPlane * Chunks.Size)

    member _.Planes: Planes = planes
    member _.Peers: Peers = peers
    member _.Size: int = size

    /// The length of an array that has a value for each index.
    member _.Length: int = size * planes.Held.Length

    /// The first index that is owned, and how many are.
    member _.First: int = first

    member _.Count: int = size * planes.Count

    /// The number of the first that is owned.
    member _.FirstNumber: int = size * planes.First

    /// How many the whole mesh has.
    member _.Total: int = size * planes.Total

    member _.NumberOf(index: int) : int = planes.Held[index / size] * size + index % size

    /// Negative if it is not held.
    member _.IndexOf(number: int) : int = planes.PlaceOf(number / size) * size + number % size

    member this.Owns(index: int) : bool = index >= first && index < first + this.Count

    /// Calls `body first limit` for each chunk first ≤ index < limit. Small chunks are not worth a task each.
    member _.Map(body: int -> int -> 'T) : 'T[] =
        let results, together = Array.zeroCreate<'T>(starts.Length - 1), max 1 (Chunks.Size / size)

        Chunks.run (Chunks.countOf together results.Length) (fun task ->
            for chunk in task * together .. min results.Length ((task + 1) * together) - 1 do
                results[chunk] <- body starts[chunk] starts[chunk + 1])

        results

    member inline this.Iter([<InlineIfLambda>] body: int -> int -> unit) : unit =
        let first = this.First
        Chunks.iter this.Count (fun from limit -> body (first + from) (first + limit))

    member inline this.Each([<InlineIfLambda>] body: int -> unit) : unit =
        let first = this.First
        Chunks.each this.Count (fun i -> body (first + i))

    /// The sum of a value for each chunk. They are added in one order, whichever process has found them.
    member this.SumChunks(ofChunk: int -> int -> float) : float = Array.sum (peers.Gather(this.Map ofChunk))

    /// The same for several sums at once.
    member this.SumEach(count: int, ofChunk: int -> int -> float[]) : float[] =
        peers.Gather(Array.concat (this.Map ofChunk))
        |> Array.chunkBySize count
        |> Array.reduce (Array.map2 (+))

    member inline this.Sum([<InlineIfLambda>] term: int -> float) : float =
        this.SumChunks(fun first limit -> Chunks.sumWithin first limit term)

    /// NaN if any term is NaN.
    member inline this.Greatest([<InlineIfLambda>] term: int -> float) : float =
        let first = this.First
        this.Peers.Greatest(Chunks.largest this.Count (fun i -> term (first + i)))

    member inline this.Least([<InlineIfLambda>] term: int -> float) : float = -this.Greatest(fun i -> -(term i))

    /// The least number at which a test holds.
    member this.TryFind(test: int -> bool) : int option =
        let least = this.Least(fun i -> if test i then float (this.NumberOf i) else infinity)
        if least < infinity then Some(int least) else None

    /// The first number at which some values are least, and that value.
    member this.Lowest(value: int -> float) : int * float =
        let least = this.Least value
        (this.TryFind(fun i -> value i = least || Double.IsNaN least)).Value, least

    /// The value at a number, which its owner finds.
    member this.At(number: int, value: int -> Plain<'T>) : 'T =
        let index = this.IndexOf number
        Array.exactlyOne (peers.Gather(if this.Owns index then [| value index |] else [||]))

    /// Gives the border the values that its owners have.
    member _.Share(values: Plain<'T>[]) : unit =
        for way in 0 .. planes.Neighbours.Length - 1 do
            let (target, source), limit = planes.Neighbours[way], planes.First + planes.Count
            let sent, received = if way = 0 then planes.First, limit else limit - 1, planes.First - 1

            peers
                .Exchange(target, ReadOnlySpan(values, size * planes.PlaceOf sent, size), source)
                .CopyTo(Span(values, size * planes.PlaceOf received, size))

    /// All of something that is not cut into planes.
    static member Whole(count: int) : Partition = Partition(Planes.One, count)
