namespace Regge.Universes.Evolved

open System.Numerics
open Regge.Lattices
open Regge.Numerics
open Regge.Numerics.Lanes

/// The normal equations of one tent, linearised at its first guess, for use in others of nearly the same shape. Where gravity is weak,
/// however dense the matter, the tents of one class in a box are all but equal. Newton's method then converges almost as fast with
/// this tent's derivatives as with their own, which need not be found or factorised. Their solutions do not depend on it.
[<NoComparison; NoEquality>]
type internal Linearised =
    {
        Link: Link
        /// Its τ, its spokes, and its first guess of k.
        Pole: float
        Spokes: float[]
        Products: float[]
        /// Its first step. Most of that makes up for the whole universe's acceleration, and so is every tent's.
        FirstStep: float[]
        /// The inverse of its Jacobian.
        Inverse: CommonMatrix
        /// The derivatives by k of ∂S/∂s on its new spokes, of ∂S/∂s on its link's sides, and of ∂S/∂τ.
        OfRoof: CommonMatrix
    }

    /// Returns those of some lanes whose first guesses are within half a percent of this tent's, and takes its first step in them.
    member this.Adopt(tent: Tent, tau: Lane, lanes: Mask) : Mask =
        let tolerance, spokes, count = splat 0.005, tent.Floor.Spokes, this.Link.SpokeCount
        let mutable alike = lanes &&& exceeds (tolerance * tau) (Vector.Abs(tau - splat this.Pole))

        for a in 0 .. count - 1 do
            let apart =
                Vector.Abs(spokes[a] - splat this.Spokes[a]) + Vector.Abs(tent.Products[a] - splat this.Products[a])

            alike <- alike &&& exceeds (tolerance * spokes[a]) apart

        for a in 0 .. count - 1 do
            tent.Products[a] <- tent.Products[a] - choose alike (splat this.FirstStep[a]) Lane.Zero

        alike

module internal Linearised =

    /// The tent that the first process has found in its typical group, in every process that has such a group.
    let ofFirst (peers: Peers) (typical: StarGroup option) (find: StarGroup -> Linearised option) : Linearised option =
        let pack (tent: Linearised) =
            Array.concat
                [
                    [| tent.Pole |]
                    tent.Spokes
                    tent.Products
                    tent.FirstStep
                    tent.Inverse.Entries
                    tent.OfRoof.Entries
                ]

        match typical, peers.OfFirst(fun () -> typical |> Option.bind find |> Option.fold (fun _ -> pack) [||]) with
        | None, _
        | _, [||] -> None
        | Some { Link = link }, all ->
            // The normal shift has three more unknowns.
            let n = link.SpokeCount
            let roof = 1 + 3 * n + CommonMatrix(n + 3, n + 3).Entries.Length

            Some
                {
                    Link = link
                    Pole = all[0]
                    Spokes = Array.sub all 1 n
                    Products = Array.sub all (1 + n) n
                    FirstStep = Array.sub all (1 + 2 * n) n
                    Inverse = CommonMatrix(n + 3, all[1 + 3 * n .. roof - 1])
                    OfRoof = CommonMatrix(n, all[roof..])
                }

    /// Finds OfRoof by finite differences, for a tent that is the same in every lane. Each lane varies one product.
    let ofRoof (tent: Tent) (link: Link) (tau: Lane) (scratch: Vectors) : CommonMatrix =
        let n, count = link.SpokeCount, link.SpokeCount + link.SideCount + 1

        let products, change =
            Array.init n (fun a -> tent.Products.Get(a, 0)), 1e-7 * tau[0] * sqrt (tent.Floor.Spokes.Get(0, 0))

        let roofs = ResizeArray<float[]>()

        // The tent that follows the last of those is not varied.
        for first in 0 .. Lane.Count .. n do
            for a in 0 .. n - 1 do
                tent.Products[a] <- choose (onlyLane (a - first)) (splat (products[a] + change)) (splat products[a])

            tent.Evaluate(link, tau, scratch) |> ignore
            scratch[count - 1] <- tent.Momenta(link, tau, scratch, scratch.From n)

            for lane in 0 .. Lane.Count - 1 do
                roofs.Add(Array.init count (fun i -> scratch.Get(i, lane)))

        let derivatives = CommonMatrix(count, n)

        for a in 0 .. n - 1 do
            for i in 0 .. count - 1 do
                derivatives.Set(i, a, (roofs[a].[i] - roofs[n].[i]) / change)

        derivatives
