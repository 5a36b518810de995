namespace Regge.Checks

open System
open System.Collections.Generic
open Regge
open Regge.Numerics
open Regge.Universes

/// One moment of a history, ready to be laid on the skeleton.
[<NoComparison; NoEquality>]
type internal Moment =
    {
        Time: float
        /// The length against which a step in time is measured.
        Length: float
        /// For a step δt, the slabs before and after; None if the history is a single slice.
        Slabs: (float -> Slab * Slab) option
        /// For a step δt, the slab on which the model's strut equations are written, if not the later of Slabs.
        Own: (float -> Slab) option
    }

/// Each model's history as stars and slabs.
module internal Moments =

    /// Moments lie at these fractions of the half history, away from time symmetry and from null struts.
    let fractions: float list = [ 0.4; 0.6; 0.8 ]

    /// How many evenly spread vertices are measured.
    let sample: int = 12

    /// The cells at each of some vertices.
    let cellsAt (cells: int[]) (centres: int[]) : IDictionary<int, ResizeArray<int>> =
        let found = dict [ for centre in centres -> centre, ResizeArray<int>() ]

        for corner in 0 .. cells.Length - 1 do
            match found.TryGetValue cells[corner] with
            | true, list -> list.Add(corner / 4)
            | _ -> ()

        found

    /// The stars of some vertices. `contents` gives the weights and masses of a cell's particles.
    let stars (cells: int[]) (centres: int[]) (contents: int -> (float[] * float) list) (lambda: float) : Star[] =
        let found = cellsAt cells centres

        centres
        |> Array.map (fun centre ->
            {
                Centre = centre
                Cells = [| for cell in found[centre] -> cells[4 * cell .. 4 * cell + 3] |]
                Particles =
                    [
                        for place, cell in Seq.indexed found[centre] do
                            for weights, mass in contents cell -> place, weights, mass
                    ]
                Lambda = lambda
            })

    /// At most `most` of some vertices, spread evenly through their numbers.
    let spread (count: int) (most: int) : int[] =
        if count <= most then
            [| 0 .. count - 1 |]
        else
            Array.init most (fun i -> int (int64 i * int64 (count - 1) / int64 (most - 1)))

    let centroid: float[] = Array.create 4 0.25

    /// A set's particles in one tetrahedron: every distinct permutation of its weights, sharing the cell's mass.
    let particlesOf (lattice: Lattice) (set: RegularMasses) : (float[] * float) list =
        let weights =
            match set.Place with
            | Place.Cells -> List.ofArray centroid
            | Place.Faces -> [ 1.0; 1.0; 1.0; 0.0 ]
            | Place.Edges -> [ 1.0; 1.0; 0.0; 0.0 ]
            | Place.Vertices -> [ 1.0; 0.0; 0.0; 0.0 ]
            | Place.Barycentric(a, b, c, d) -> [ a; b; c; d ]
            | Place.Distance v ->
                let rest = 0.25 * (1.0 - min 1.0 (v / sqrt 0.375))
                [ 1.0 - 3.0 * rest; rest; rest; rest ]

        let rec permutations (items: float list) =
            if items.IsEmpty then
                [ [] ]
            else
                [
                    for i in 0 .. items.Length - 1 do
                        for tail in permutations (List.removeAt i items) -> items[i] :: tail
                ]

        let places = permutations (weights |> List.map (fun w -> w / List.sum weights)) |> List.distinct

        [
            for place in places ->
                Array.ofList place, Regular.Regular.total lattice set / float (lattice.Cells * places.Length)
        ]

    /// A moment of a lattice of regular tetrahedra whose edges are l(t).
    let regular (length: float -> float) (duration: float) (time: float) : Moment =
        let slab (start: float) (step: float) =
            let l = length start

            {
                Base = (fun _ _ -> l * l)
                RhoSquared = (fun _ -> 0.375 * l * l)
                Hubble = (length (start + step) - l) / (l * step)
                Lapse = fun _ -> step
            }

        {
            Time = time
            Length = min (length time) (10.0 * duration)
            Slabs = Some(fun step -> slab time -step, slab time step)
            Own = None
        }

    /// A moment of the 5-cell with edges l₀(t) to the vertex `apex` and l₁(t) among the others. The apex's lapse is
    /// whatever gives the next l₀.
    let perturbed (apex: int) (lengths: float -> float * float) (time: float) : Moment =
        let slab (start: float) (step: float) =
            let (l0, l1), (next0, next1) = lengths start, lengths (start + step)
            let z = sqrt (l0 * l0 - l1 * l1 / 3.0) - l1 / sqrt 24.0

            let withLapse (lapse: float) =
                {
                    Base = (fun u v -> if u = apex || v = apex then l0 * l0 else l1 * l1)
                    RhoSquared = (fun v -> if v = apex then z * z else 0.375 * l1 * l1)
                    Hubble = (next1 - l1) / (l1 * step)
                    Lapse = fun v -> if v = apex then lapse else step
                }

            withLapse (
                Roots.between
                    (fun lapse -> (withLapse lapse).Far((apex + 1) % 5, apex).Value - next0 * next0)
                    0.0
                    (4.0 * step)
            )

        {
            Time = time
            Length = snd (lengths time)
            Slabs = Some(fun step -> slab (time - step) step, slab time step)
            Own = None
        }

    /// A moment of the general model. Its equations are written for a slab that scales the slice about the apex.
    /// The history's own slabs move each vertex at its own rate, and differ from that where the masses are uneven.
    let general (problem: General.Problem) (trajectory: General.Trajectory) (time: float) : Moment =
        let equations = problem.Newton.Equations
        let graph, universe = equations.Jacobian, problem.Universe
        let at t = General.Continuation.pointAt problem.Newton trajectory t
        let here = at time
        let scaleFactor v = trajectory.Scales.Length * exp here.State.Phi[v]
        let edgeAt = Array.zeroCreate<int> graph.Column.Length
        equations.Slots |> Array.iteri (fun k slot -> edgeAt[slot] <- k / 2)

        let baseSquared (u: int) (v: int) =
            pown universe.BaseLength[edgeAt[Array.IndexOf(graph.Column, v, graph.Start[u])]] 2

        let rhoSquared (v: int) =
            let others = graph.Column[graph.Start[v] + 1 .. graph.Start[v + 1] - 1]
            0.375 * Array.averageBy (baseSquared v) others * pown (scaleFactor v) 2

        let scaling (step: float) =
            {
                Base = (fun u v -> baseSquared u v * scaleFactor u * scaleFactor v)
                RhoSquared = rhoSquared
                Hubble = trajectory.Direction * trajectory.Hubble here
                Lapse = fun _ -> step
            }

        let following (step: float) =
            let far = (at (time + step)).State
            let growth = far.Coordinate General.Chart.Size - here.State.Coordinate General.Chart.Size
            let halfway = sqrt (trajectory.Scales.HubbleSquared((here.State.Y + far.Y) / 2.0))
            let hubble = trajectory.Direction * halfway * exp (growth / 2.0)

            { scaling step with
                Hubble = hubble
                Lapse = fun v -> (exp (far.Phi[v] - here.State.Phi[v]) - 1.0) / hubble
            }

        let single = trajectory.Panels.IsEmpty

        {
            Time = time
            Length =
                if single then
                    here.Summary.Shortest
                else
                    min here.Summary.Shortest (10.0 * trajectory.Duration)
            Slabs = if single then None else Some(fun step -> following -step, following step)
            Own = Some scaling
        }
