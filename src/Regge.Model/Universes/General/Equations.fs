namespace Regge.Universes.General

open System
open System.Threading
open Regge.Lattices
open Regge.Numerics

/// A mesh with its masses and Λ, numbered in whatever order suits the solver.
[<NoComparison; NoEquality>]
type internal Universe =
    {
        Complex: Triangulation
        Subdomain: Subdomain
        BaseLength: float[]
        CellMass: float[]
        VertexMass: float[]
        Lambda: float
        /// ρ_v² over the mean squared edge at v: 3/8, as in a regular cell; or 0, for an apex that is at one proper time
        /// from every vertex.
        RadiusFactor: float
    }

    member this.Mass: float =
        this.Subdomain.Cells.Sum(fun i -> this.CellMass[i])
        + this.Subdomain.Vertices.Sum(fun i -> this.VertexMass[i])

/// What is measured on a slice as a whole.
[<Struct>]
type internal SliceSummary =
    {
        Volume: float
        Shortest: float
        Longest: float
        /// The largest ρ². The first strut turns null where H²ρ² = 1.
        LargestRhoSquared: float
        /// The least 36V²/(Σ l²)³ of a cell.
        Flattest: float
        /// The largest residual over the sum of the sizes of its terms. Where space is flat every term vanishes, so
        /// a thousandth of the equation's slope in its own φ is counted among them.
        Residual: float
    }

/// The strut equation at each vertex v, with its exact derivatives. It extends Eqs. (82) and (83) to any mesh:
///
///     Σ_edges l δ / (2√(1 − H²D)) = 8π Σ_particles M β_v / √(1 − H²Q) + Λ Σ_cells V / (4√(1 − H²P))
///     l_uv = l⁰_uv exp((φ_u + φ_v)/2),     ρ_v² = (3/8) (mean l⁰² at v) exp(2φ_v)
///
/// Evaluating overwrites the arrays here, and allocates nothing that grows with the mesh. They hold at a subdomain's own vertices.
[<Sealed>]
type internal Equations(universe: Universe, cancellation: CancellationToken) =
    static let batches = new ThreadLocal<Batch>(Batch)

    let complex, baseLength = universe.Complex, universe.BaseLength
    let cells, cellEdges, edges = complex.Cells, complex.CellEdges, complex.Edges
    let subdomain = universe.Subdomain
    let blockSize = if subdomain.Layer.IsSome then subdomain.Cells.Size else 2048
    let order, blocks = complex.VertexCount, Chunks.countOf blockSize complex.CellCount
    let limitOf block = min complex.CellCount ((block + 1) * blockSize)
    let valence = Array.zeroCreate<int> complex.EdgeCount

    let scheduling =
        Tasks.Task.Run(fun () ->
            for edge in cellEdges do
                valence[edge] <- valence[edge] + 1

            match subdomain.Layer with
            | Some layer -> layer.Planes.EveryThird()
            | None ->
                let cornersOf (b: int) = ArraySegment(cells, 4 * b * blockSize, 4 * (limitOf b - b * blockSize))
                Schedule.Greedy(blocks, Array.zeroCreate order, cornersOf))

    let jacobian, slots = Sparse.OfEdges(order, edges)
    let vector () = Array.zeroCreate<float> order

    let baseRhoSquared =
        let sums = vector ()

        for k in 0 .. edges.Length - 1 do
            sums[edges[k]] <- sums[edges[k]] + baseLength[k / 2] * baseLength[k / 2]

        Chunks.init order (fun v ->
            universe.RadiusFactor * sums[v] / float (jacobian.Start[v + 1] - jacobian.Start[v] - 1))

    let schedule = scheduling.Result

    let shares =
        Array.init (int (max 0.0 (Chunks.largest valence.Length (fun e -> float valence[e]))) + 1) (fun n ->
            2.0 * Math.PI / float n)

    let mass = universe.Mass
    let curvature = Chunks.uninitialized<float> complex.EdgeCount
    let scaleFactor, rhoSquared, residual, size = vector (), vector (), vector (), vector ()
    let byHubbleSquared, volumeSlope, timeWeight = vector (), vector (), vector ()
    let perBlock () = Array.zeroCreate<float> blocks
    let blockVolume, blockShape, blockByHubbleSquared = perBlock (), perBlock (), perBlock ()

    /// The values of every process's own blocks.
    let ofBlocks (values: float[]) =
        subdomain.Peers.Gather(
            Array.sub values (subdomain.Cells.First / blockSize) (Chunks.countOf blockSize subdomain.Cells.Count)
        )

    /// Starts each vertex's sums with the mass on it, 8πM/√(1 − H²ρ²).
    let startVertex (factor: float) (s: float) (v: int) =
        scaleFactor[v] <- factor
        rhoSquared[v] <- baseRhoSquared[v] * factor * factor
        let own = universe.VertexMass[v]
        let inverseGamma = if own = 0.0 then 1.0 else sqrt (1.0 - s * rhoSquared[v])
        let term = 8.0 * Math.PI * own / inverseGamma
        let slope = term * rhoSquared[v] / (inverseGamma * inverseGamma)
        jacobian.Value.AsSpan(jacobian.Start[v], jacobian.Start[v + 1] - jacobian.Start[v]).Clear()
        jacobian.Value[jacobian.Start[v]] <- -slope * s
        residual[v] <- -term
        size[v] <- term
        byHubbleSquared[v] <- -slope / 2.0
        volumeSlope[v] <- 0.0
        timeWeight[v] <- own * inverseGamma

    member private _.Gather(batch: Batch, first: int, count: int) : unit =
        // A short last batch is filled up with copies of its last cell.
        for i in 0 .. Slot.Width - 1 do
            let cell = first + min i (count - 1)
            let fields = batch.Cell i
            let inline put field value = fields.Put(field, 0, value)
            put Slot.Mass (Raw.get universe.CellMass cell)

            let inline corner k =
                let v = Raw.get cells (4 * cell + k)
                put (Slot.RhoSquared + k) (Raw.get rhoSquared v)
                Raw.get scaleFactor v

            let inline side k (factor: float) =
                let edge = Raw.get cellEdges (6 * cell + k)
                let length = Raw.get baseLength edge
                put (Slot.Squared + k) (length * length * factor)
                put (Slot.Share + k) (Raw.get shares (Raw.get valence edge))

                // These arrive while the cells are evaluated, in time for Scatter.
                Raw.prefetch slots (2 * edge)
                Raw.prefetch curvature edge

            let a, b, c, d = corner 0, corner 1, corner 2, corner 3
            side 0 (a * b)
            side 1 (a * c)
            side 2 (a * d)
            side 3 (b * c)
            side 4 (b * d)
            side 5 (c * d)

    member private _.Scatter(batch: Batch, first: int, count: int) : unit =
        let value, start = jacobian.Value, jacobian.Start

        for i in 0 .. count - 1 do
            let cell, fields = first + i, batch.Cell i
            let matter, vacuum = fields.Get(Slot.Matter, 0), fields.Get(Slot.Vacuum, 0)

            let inline corner k =
                let v = Raw.get cells (4 * cell + k)
                Raw.add value (Raw.get start v) (fields.Get(Slot.Jacobian + 5 * k, 0))
                Raw.add residual v -(matter + vacuum)
                Raw.add size v (matter + abs vacuum)
                v

            // An edge's first slot is in the row of its smaller vertex.
            let inline side k j1 j2 (u: int) (v: int) =
                let edge = Raw.get cellEdges (6 * cell + k)
                let fromU = 2 * edge + ((v - u) >>> 31 &&& 1)
                let forth, back = Raw.get slots fromU, Raw.get slots (fromU ^^^ 1)
                Raw.add curvature edge (fields.Get(Slot.Curvature + k, 0))
                Raw.add value forth (fields.Get(Slot.Jacobian + 4 * j1 + j2, 0))
                Raw.add value back (fields.Get(Slot.Jacobian + 4 * j2 + j1, 0))

            let a, b, c, d = corner 0, corner 1, corner 2, corner 3
            side 0 0 1 a b
            side 1 0 2 a c
            side 2 0 3 a d
            side 3 1 2 b c
            side 4 1 3 b d
            side 5 2 3 c d

    member private _.ScatterMotion(batch: Batch, first: int, count: int) : unit =
        let weight = if mass > 0.0 then Slot.Mass else Slot.Volume

        for i in 0 .. count - 1 do
            let fields = batch.Cell i
            let weighted = 0.25 * fields.Get(Slot.InverseGamma, 0) * fields.Get(weight, 0)

            for k in 0..3 do
                let v = Raw.get cells (4 * (first + i) + k)
                Raw.add byHubbleSquared v (fields.Get(Slot.ByHubbleSquared + k, 0))
                Raw.add volumeSlope v (fields.Get(Slot.VolumeSlope + k, 0))
                Raw.add timeWeight v weighted

    /// Adds each edge's whole term to its two vertices. Returns the least and greatest l².
    member private _.AddEdges() : struct (float * float) =
        let mutable least = infinity
        let mutable most = 0.0
        let own = subdomain.Edges

        for edge in 0 .. curvature.Length - 1 do
            let u, v, term = edges[2 * edge], edges[2 * edge + 1], curvature[edge]
            residual[u] <- residual[u] + term
            residual[v] <- residual[v] + term
            size[u] <- size[u] + abs term
            size[v] <- size[v] + abs term
            let squared = baseLength[edge] * baseLength[edge] * scaleFactor[u] * scaleFactor[v]

            if squared < least && own.Owns edge then
                least <- squared

            if squared > most && own.Owns edge then
                most <- squared

        struct (subdomain.Peers.Least least, subdomain.Peers.Greatest most)

    member _.Universe: Universe = universe
    member _.Order: int = order
    member _.Mass: float = mass

    /// For each end of each edge, the slot of the Jacobian that couples it to the other end.
    member _.Slots: int[] = slots

    /// Left side less right side.
    member _.Residual: float[] = residual

    /// The sum of the sizes of each equation's terms.
    member _.Size: float[] = size

    /// ∂Residual/∂φ.
    member _.Jacobian: Sparse = jacobian

    /// ∂Residual/∂(H²).
    member _.ByHubbleSquared: float[] = byHubbleSquared

    /// ∂Volume/∂φ.
    member _.VolumeSlope: float[] = volumeSlope

    /// Σ M β_v √(1 − H²Q), with volumes for masses in vacuum. Time passes as dt = |Σ TimeWeight dφ| / (H Σ M).
    member _.TimeWeight: float[] = timeWeight

    /// Σ l⁰ δ over the edges, as of the last evaluation at φ = 0, H = 0 and a scale of 1.
    member _.TotalCurvature: float = 2.0 * subdomain.Edges.Sum(fun edge -> curvature[edge])

    /// Σ ByHubbleSquared, after an evaluation that was not moving, which leaves in ByHubbleSquared only the masses on the vertices.
    member _.TotalByHubbleSquared: float =
        Array.sum (ofBlocks blockByHubbleSquared) + subdomain.Vertices.Sum(fun v -> byHubbleSquared[v])

    /// Evaluates everything at φ + ln(scale), which keeps φ small and so precise at any mass, and H² = s.
    /// Where the geometry is impossible, the summary's residual is NaN. ByHubbleSquared, VolumeSlope and TimeWeight are found only
    /// if `moving`.
    member this.Evaluate(scale: float, phi: float[], s: float, moving: bool) : SliceSummary =
        cancellation.ThrowIfCancellationRequested()
        subdomain.Vertices.Share phi
        Chunks.each order (fun v -> startVertex (scale * exp phi[v]) s v)
        Chunks.iter curvature.Length (fun first limit -> Array.Clear(curvature, first, limit - first))

        schedule.Forward(fun block ->
            let batch = batches.Value
            let mutable volume = 0.0
            let mutable byHubbleSquaredSum = 0.0
            let mutable flattest = infinity

            for first in block * blockSize .. Slot.Width .. limitOf block - 1 do
                let count = min Slot.Width (limitOf block - first)
                this.Gather(batch, first, count)
                CellKernel.run batch s universe.Lambda
                this.Scatter(batch, first, count)

                if moving then
                    this.ScatterMotion(batch, first, count)

                for i in 0 .. count - 1 do
                    let fields = batch.Cell i
                    let inline byHubbleSquaredAt k = fields.Get(Slot.ByHubbleSquared + k, 0)
                    volume <- volume + fields.Get(Slot.Volume, 0)

                    byHubbleSquaredSum <-
                        byHubbleSquaredSum
                        + (byHubbleSquaredAt 0 + byHubbleSquaredAt 1)
                        + (byHubbleSquaredAt 2 + byHubbleSquaredAt 3)

                    flattest <- if fields.Get(Slot.Shape, 0) < flattest then fields.Get(Slot.Shape, 0) else flattest

            blockVolume[block] <- volume
            blockByHubbleSquared[block] <- byHubbleSquaredSum
            blockShape[block] <- flattest)

        let struct (least, most) = this.AddEdges()

        {
            Volume = Array.sum (ofBlocks blockVolume)
            Shortest = sqrt least
            Longest = sqrt most
            LargestRhoSquared = subdomain.Vertices.Greatest(fun v -> rhoSquared[v])
            Flattest = Array.min (ofBlocks blockShape)
            Residual =
                subdomain.Vertices.Greatest(fun v ->
                    abs residual[v] / (size[v] + 1e-3 * abs jacobian.Value[jacobian.Start[v]]))
        }
