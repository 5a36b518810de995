namespace Regge.Numerics

open System
open System.Diagnostics
open System.Threading
open System.Threading.Tasks

/// Parallel loops whose results do not depend on the number of threads: work is cut into chunks of a fixed size, and
/// sums are added in the order of the chunks.
module internal Chunks =
    [<Literal>]
    let Size = 8192

    let inline countOf (size: int) (items: int) : int = (items + size - 1) / size

    /// An array whose every element the caller will write.
    let inline uninitialized<'T> (length: int) : 'T[] = GC.AllocateUninitializedArray<'T> length

    /// The host sets Regge.Threads where several processes share the cores.
    let private everyCore =
        match AppContext.GetData "Regge.Threads" with
        | :? int as threads -> ParallelOptions(MaxDegreeOfParallelism = threads)
        | _ -> ParallelOptions(MaxDegreeOfParallelism = Environment.ProcessorCount)

    /// A core that has gone to sleep takes long to wake, most of all in a virtual machine, and a round of moves has eight loops.
    let private awaitBriefly (working: int ref) : unit =
        let start = Stopwatch.GetTimestamp()

        while Volatile.Read &working.contents > 0 && Stopwatch.GetElapsedTime(start).TotalMilliseconds < 2.0 do
            Thread.Yield() |> ignore

    /// Each core begins with its own run of the chunks, and then helps with the others' from their ends. So it mostly finds in its cache what it wrote
    /// in the loop before.
    let run (count: int) (body: int -> unit) : unit =
        let cores = min count everyCore.MaxDegreeOfParallelism

        if cores <= 1 then
            for chunk in 0 .. count - 1 do
                body chunk
        else
            let taken, working, caller = Array.zeroCreate<int> count, ref 0, Environment.CurrentManagedThreadId

            let startOf (core: int) = int (int64 core * int64 count / int64 cores)

            let work (core: int) =
                Interlocked.Increment &working.contents |> ignore
                let first, limit = startOf core, startOf (core + 1)

                for k in 0 .. count - 1 do
                    let chunk = if first + k < limit then first + k else (limit - 1 - k + count) % count

                    if taken[chunk] = 0 && Interlocked.Exchange(&taken[chunk], 1) = 0 then
                        body chunk

                Interlocked.Decrement &working.contents |> ignore

                if Environment.CurrentManagedThreadId = caller then
                    awaitBriefly working

            Parallel.For(0, cores, everyCore, work) |> ignore

    /// Does some work on this thread, and meanwhile a smaller task on another core if there is one. That core then helps with this thread's loops.
    let beside (task: unit -> unit) (work: unit -> 'T) : 'T =
        if everyCore.MaxDegreeOfParallelism = 1 then
            task ()
            work ()
        else
            let other = Task.Run(Action task)

            try
                work ()
            finally
                other.GetAwaiter().GetResult()

    /// Calls `body first limit` for each chunk first ≤ i < limit.
    let inline iter (items: int) ([<InlineIfLambda>] body: int -> int -> unit) : unit =
        run (countOf Size items) (fun chunk -> body (chunk * Size) (min items ((chunk + 1) * Size)))

    let inline map (items: int) ([<InlineIfLambda>] body: int -> int -> 'T) : 'T[] =
        let results = Array.zeroCreate<'T>(countOf Size items)
        iter items (fun first limit -> results[first / Size] <- body first limit)
        results

    let inline each (items: int) ([<InlineIfLambda>] body: int -> unit) : unit =
        iter items (fun first limit ->
            for i in first .. limit - 1 do
                body i)

    let inline init (items: int) ([<InlineIfLambda>] element: int -> 'T) : 'T[] =
        let result = uninitialized<'T> items
        each items (fun i -> result[i] <- element i)
        result

    /// The sum over one chunk.
    let inline sumWithin (first: int) (limit: int) ([<InlineIfLambda>] term: int -> float) : float =
        let mutable total = 0.0

        for i in first .. limit - 1 do
            total <- total + term i

        total

    let inline sum (items: int) ([<InlineIfLambda>] term: int -> float) : float =
        map items (fun first limit -> sumWithin first limit term) |> Array.sum

    /// The largest term, or NaN if any is NaN.
    let inline largest (items: int) ([<InlineIfLambda>] term: int -> float) : float =
        map items (fun first limit ->
            let mutable most = -infinity

            for i in first .. limit - 1 do
                most <- Math.Max(most, term i)

            most)
        |> Array.fold max -infinity

/// An order for blocks of work that write to shared places. Blocks of one colour share no place and run together;
/// the colours run in turn. So there are no locks, and every place sees its writes in one fixed order.
[<Sealed>]
type internal Schedule(colourOfBlock: int[]) =
    let colours =
        Array.init colourOfBlock.Length id
        |> Array.groupBy (Array.get colourOfBlock)
        |> Array.sortBy fst
        |> Array.map snd

    /// Gives each block in turn the first colour that it can have. `used` is scratch space, with a zero for each place.
    static member Greedy(blocks: int, used: uint64[], placesOf: int -> ArraySegment<int>) : Schedule =
        let colourOf (block: int) =
            let touched = (placesOf block).AsSpan()
            let mutable taken = 0UL

            for place in touched do
                taken <- taken ||| used[place]

            let colour = Numerics.BitOperations.TrailingZeroCount(~~~taken)

            if colour < 64 then
                for place in touched do
                    used[place] <- used[place] ||| (1UL <<< colour)

            // A block that meets all 64 colours runs alone.
            if colour < 64 then colour else 64 + block

        Schedule(Array.init blocks colourOf)

    member _.Forward(body: int -> unit) : unit =
        for colour in colours do
            Chunks.run colour.Length (fun i -> body colour[i])

    member _.Backward(body: int -> unit) : unit =
        for colour in Array.rev colours do
            Chunks.run colour.Length (fun i -> body colour[i])
