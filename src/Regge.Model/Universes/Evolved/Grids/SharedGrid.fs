namespace Regge.Universes.Evolved

open System
open System.Threading
open Regge.Numerics

/// A periodic grid of n³ real values in single precision, and its Hartley transform along each axis. The processes divide its planes of constant i as
/// a Cut divides the box, and its transform evenly by the wave number K. A plane has the point (j, k) at j × Stride + k.
[<Sealed>]
type internal SharedGrid(peers: Peers, n: int) =
    let stride, rows = n + 8, Cut.Even(peers, n)
    let transforms = new ThreadLocal<Hartley>(fun () -> Hartley n)

    /// Each plane that the process holds; of any other, only the process's rows of constant K.
    let planes = Array.create<float32[]> n [||]

    let isWhole = Array.zeroCreate<bool> n
    let rowAt (i: int) (row: int) = stride * (if isWhole[i] then row else row - rows.First)

    /// A process's planes, and so many more on either side.
    let planesOf (cut: Cut) (margin: int) (rank: int) =
        let bound (rank: int) = Chunks.countOf cut.Strips (cut.FirstOf rank * n)

        let count =
            if cut.FirstOf(rank + 1) = cut.FirstOf rank then
                0
            else
                bound (rank + 1) - bound rank + 2 * margin

        Array.init (min n count) (fun k -> (bound rank + k + margin * (n - 1)) % n)

    /// Transforms a plane along both of its axes, which it exchanges.
    let transformPlane (isShifted: bool) (plane: float32[]) =
        let lines = transforms.Value

        for pass in 0..1 do
            for first in 0..16 .. n - 1 do
                for x in 0 .. n - 1 do
                    lines.Read(x, plane, x * stride + first)

                lines.Transform isShifted

                for x in 0 .. n - 1 do
                    lines.Write(x, plane, x * stride + first)

            for j in 1 .. (if pass = 0 then n else 0) - 1 do
                for k in 0 .. j - 1 do
                    let held = Raw.get plane (j * stride + k)
                    Raw.set plane (j * stride + k) (Raw.get plane (k * stride + j))
                    Raw.set plane (k * stride + j) held

    /// Each pair of processes swaps blocks, which `between` gives as the planes and the rank of the rows that go from one to the other.
    let swap (between: int -> int -> int[] * int) =
        for target, source in Array.tail peers.Turns do
            let blocks (indices: int[], rank: int) =
                let length = stride * (rows.FirstOf(rank + 1) - rows.FirstOf rank)
                indices |> Array.map (fun i -> Memory(planes[i], rowAt i (rows.FirstOf rank), length))

            let sent = blocks (between peers.Rank target)
            let message = Chunks.uninitialized<float32>(sent |> Array.sumBy _.Length)
            sent |> Array.iteri (fun k block -> block.CopyTo(Memory(message, k * block.Length, block.Length)))
            let mutable received = peers.Exchange(target, ReadOnlySpan message, source)

            for block in blocks (between source peers.Rank) do
                received.Slice(0, block.Length).CopyTo block.Span
                received <- received.Slice block.Length

    /// How many planes beyond its own a process gets back from a backward transform.
    static member Margin: int = 5

    member _.Stride: int = stride

    /// After a backward transform, a plane's first eight columns and rows are repeated after its last.
    member _.Plane(i: int) : float32[] = planes[i]

    /// Lets `fill` add to each of the process's planes, whose columns and rows beyond n count as the first ones. It then transforms the grid, and shows
    /// `visit` the coefficients of each own K, with some lines that have every I for 16 values of J from the given one on. With `goesBack`, it then
    /// transforms what that has left in the lines.
    member _.Transform
        (
            cut: Cut,
            isShifted: bool,
            fill: int -> float32[] -> unit,
            visit: int -> (int -> Hartley -> unit),
            goesBack: bool
        ) : unit =
        let own, held = planesOf cut 0 peers.Rank, planesOf cut (if goesBack then SharedGrid.Margin else 0) peers.Rank
        Array.Clear isWhole
        held |> Array.iter (fun i -> isWhole[i] <- true)

        for i in 0 .. n - 1 do
            let length = stride * (if isWhole[i] then stride else rows.Limit - rows.First)

            if planes[i].Length <> length then
                planes[i] <- Chunks.uninitialized length

        Chunks.run own.Length (fun k ->
            let plane = planes[own[k]]
            Array.Clear plane
            fill own[k] plane

            for beyond in 0..7 do
                for k in 0 .. stride - 1 do
                    plane[beyond * stride + k] <- plane[beyond * stride + k] + plane[(n + beyond) * stride + k]

            for j in 0 .. n - 1 do
                for k in j * stride .. j * stride + 7 do
                    plane[k] <- plane[k] + plane[k + n]

            transformPlane isShifted plane)

        swap (fun sender receiver -> planesOf cut 0 sender, receiver)

        Chunks.run (rows.Limit - rows.First) (fun k ->
            let row, lines, ofRow = rows.First + k, transforms.Value, visit (rows.First + k)

            for first in 0..16 .. n - 1 do
                for i in 0 .. n - 1 do
                    lines.Read(i, planes[i], rowAt i row + first)

                lines.Transform isShifted
                ofRow first lines

                if goesBack then
                    lines.Transform false

                    for i in 0 .. n - 1 do
                        lines.Write(i, planes[i], rowAt i row + first))

        if goesBack then
            swap (fun sender receiver -> planesOf cut SharedGrid.Margin receiver, sender)

            Chunks.run held.Length (fun k ->
                let plane = planes[held[k]]
                transformPlane false plane

                for j in 0 .. n - 1 do
                    Array.Copy(plane, j * stride, plane, j * stride + n, 8)

                Array.Copy(plane, 0, plane, n * stride, 8 * stride))
