namespace Regge.Universes.Evolved

open Regge.Lattices
open Regge.Numerics

/// For each vertex, where it is in time and how far its next move lifts it.
[<NoComparison; NoEquality>]
type internal Poles =
    {
        /// The coordinate time t, counted from the last level slice.
        Clock: float[]
        /// The coordinate time that the next pole spans.
        Height: float[]
        /// N, the proper time for each unit of t.
        Lapse: float[]
    }

/// A slice in phase space (Dittrich and Höhn, arXiv:1108.1974). Moves change it in place.
[<NoComparison; NoEquality>]
type internal Slice =
    {
        /// s on each edge.
        Squared: float[]
        /// p on each edge: the derivative of the action of all that lies below.
        Momentum: float[]
        /// ds/dt as each edge's last move saw it, which is the first guess for its next.
        Rate: float[]
        /// The mass that each vertex's latest pole measured.
        PoleMass: float[]
    }

    static member Empty(complex: Triangulation) : Slice =
        let perEdge () = Chunks.uninitialized<float> complex.EdgeCount

        {
            Squared = perEdge ()
            Momentum = perEdge ()
            Rate = perEdge ()
            PoleMass = Array.zeroCreate complex.VertexCount
        }

    /// Each array, with a subdomain's partition of it.
    member this.Arrays(subdomain: Subdomain) : (Partition * float[]) list =
        [
            subdomain.Edges, this.Squared
            subdomain.Edges, this.Momentum
            subdomain.Edges, this.Rate
            subdomain.Vertices, this.PoleMass
        ]

    /// Turns time round.
    member this.Reverse() : unit =
        Chunks.each this.Rate.Length (fun edge ->
            this.Momentum[edge] <- 0.0 - this.Momentum[edge]
            this.Rate[edge] <- 0.0 - this.Rate[edge])
