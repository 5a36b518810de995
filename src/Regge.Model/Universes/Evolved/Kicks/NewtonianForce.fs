namespace Regge.Universes.Evolved

open System
open System.Numerics
open Regge.Numerics

/// The periodic Newtonian force among `total` particles in the unit box, softened by a cubic spline of the radius 2.8ε. A grid gives it from afar and
/// pairs give it nearby, which is P³M (Hockney and Eastwood, Computer Simulation Using Particles, chapter 8).
///
/// The box is cut afresh for each call, so that the work of the last would have been shared evenly. No bit depends on the cut.
[<Sealed>]
type internal NewtonianForce(peers: Peers, total: int, softening: float) =
    /// The pairs reach this many cells of the grid. The particles start on every other point, so the grid misses the force of their own pattern, which is at
    /// its Nyquist frequency. At this reach the ball's transform nearly vanishes there, and a linear wave's force is right to 0.05%. At 5 it is 0.24% too weak.
    static let cellsReached = 4.82

    /// The time of a grid point and of a particle, over that of a pair.
    static let pairsPerPoint, pairsPerParticle = 10.0, 300.0

    let grid = CloudGrid(peers, 2 * int (Math.Round(Math.Cbrt(float total))))
    let reach = max (cellsReached / float grid.Side) (2.8 * softening)
    let mutable work = Array.create (PairForce.Strips reach) 1.0

    /// −φ_k/δ_k, by the squared number of waves.
    let green =
        Chunks.init (3 * pown (grid.Side / 2) 2 + 1) (fun squared ->
            let k = 2.0 * Math.PI * sqrt (float squared)
            if squared = 0 then 0.0 else PairForce.Spread(k * reach) / (k * k))

    /// −∇φ at each of this process's particles, where ∇²φ is the density's contrast. They are given as for CloudGrid, in an array that may become the
    /// result. The grid is shifted by another part of a cell for each `turn`, so that its errors average out. Those parts are the powers of 1/g,
    /// where g⁴ = g + 1, whose multiples fill a cube evenly.
    member _.At(points: Vector4[], turn: int) : Vector4[] =
        let part (power: int) = float (turn + 1) / pown 1.2207440846057596 power % 1.0
        let shift, cut = { X = part 1; Y = part 2; Z = part 3 }, Cut.Balanced(peers, work)
        let delivery = cut.Deliver(points.Length, (fun p -> float points[p].X), PairForce.Span reach)
        let received = delivery.Send points
        let pairs = PairForce(cut, received, reach, softening)
        grid.Solve(cut, pairs.Sorted, shift, green)
        Array.Clear received

        let ofStrips =
            pairs.Write((fun point -> grid.Gradient(point, shift)), received)
            |> Array.mapi (fun k met -> met + pairsPerParticle * float (pairs.CountIn(cut.First + k)))

        work <-
            peers.Gather ofStrips
            |> Array.map ((+) (pairsPerPoint * pown (float grid.Side) 3 / float work.Length))

        delivery.Return(received, Vector4.Zero, (+))
