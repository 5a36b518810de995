namespace Regge.Universes.Evolved

open Regge.Numerics

/// The unit box, divided along x into equal strips, of which each process has a run. `bounds` has the first strip of each, and then their number.
/// This is how the particles are dealt out for work that has nothing to do with the mesh.
[<Sealed>]
type internal Cut(peers: Peers, bounds: int[]) =
    let strips = Array.last bounds

    /// A process's strips and so many more on either side, in the order of their numbers.
    let around (rank: int) (margin: int) =
        let first, limit = bounds[rank], bounds[rank + 1]

        Array.init (if limit > first then min strips (limit - first + 2 * margin) else 0) (fun k ->
            (first + k + margin * (strips - 1)) % strips)
        |> Array.sort

    /// The runs have nearly equal sums of some work, which is given for each strip.
    static member Balanced(peers: Peers, work: float[]) : Cut =
        let before = Array.scan (+) 0.0 work

        let bound (rank: int) =
            let share = Array.last before * float rank / float peers.Count
            Seq.minBy (fun strip -> abs (before[strip] - share)) (seq { 0 .. work.Length })

        Cut(peers, Array.append (Array.init peers.Count bound) [| work.Length |])

    static member Even(peers: Peers, strips: int) : Cut = Cut.Balanced(peers, Array.create strips 1.0)

    member _.Peers: Peers = peers
    member _.Strips: int = strips
    member _.FirstOf(rank: int) : int = bounds[rank]
    member _.First: int = bounds[peers.Rank]
    member _.Limit: int = bounds[peers.Rank + 1]

    /// The strip of a coordinate from 0 to 1.
    member inline this.StripOf(x: float) : int = min (int (x * float this.Strips)) (this.Strips - 1)

    member this.Owns(x: float) : bool = this.StripOf x >= this.First && this.StripOf x < this.Limit

    /// The place of each strip among the process's own and those within a margin of them, or −1; and how many those are.
    member _.Places(margin: int) : int[] * int =
        let held, places = around peers.Rank margin, Array.create strips -1
        held |> Array.iteri (fun place strip -> places[strip] <- place)
        places, held.Length

    /// Takes each of some items to every process that has its x, or a strip within a margin of that.
    member this.Deliver(count: int, xOf: int -> float, margin: int) : Delivery =
        let ranks = Array.init strips (fun _ -> ResizeArray<int>())

        for rank in 0 .. peers.Count - 1 do
            around rank margin |> Array.iter (fun strip -> ranks[strip].Add rank)

        let targets = ranks |> Array.map _.ToArray()
        Delivery(peers, count, (fun item -> targets[this.StripOf(xOf item)]))
