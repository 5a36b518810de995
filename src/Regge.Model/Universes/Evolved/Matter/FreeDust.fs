namespace Regge.Universes.Evolved

open System
open Regge
open Regge.Numerics
open Regge.Universes

/// Dust as particles that cross the mesh on geodesics, while a lapse keeps the mesh even. `hasTide` is false only in the
/// check that shows the tide to be needed.
[<Sealed>]
type internal FreeDust(mesh: Mesh, part: Part, lambda: float, first: Particles, hasTide: bool) =
    let complex, lists, slicing = mesh.Complex, CellLists(part, first), Lapse(part, lambda)
    let mutable kept = first

    let mutable trial =
        { first with
            Cell = Array.copy first.Cell
            State = Chunks.uninitialized first.State.Length
        }

    let mutable keptLapse, trialLapse = Array.create complex.VertexCount 1.0, Array.create complex.VertexCount 1.0
    let mass = Array.zeroCreate<float> complex.VertexCount

    let deposit (amount: float[]) (sums: float[]) =
        lists.List kept
        lists.Deposit(amount, sums)

    do deposit kept.Mass mass
    let total = part.Sum(fun v -> mass[v])

    /// Half of a slab's tide is given before it and half after, with ä/a = (Λ − 4πρ̄)/3.
    let halfTide (slice: Slice) (level: Level) (span: float) =
        if hasTide then
            Flow.kick complex slice.Squared (span / 2.0 * (lambda - 4.0 * Math.PI * total / level.Volume) / 3.0) trial

    /// A mean by mass, which is 0 if there is none.
    let mean (ofParticle: int -> float) =
        let sums = Array.zeroCreate<float> complex.VertexCount
        deposit (Chunks.init kept.Count (fun i -> kept.Mass[i] * ofParticle i)) sums
        if total > 0.0 then part.Sum(fun v -> sums[v]) / total else 0.0

    /// The particles of the slab that is being tried. A border passes on those that leave its part through these.
    member _.Lists: CellLists = lists

    /// The particles on the level slice.
    member _.Particles: Particles = kept

    interface IMatter with
        member _.Exist = true
        member _.Depart(group, first, crossings) = lists.Depart(group, first, crossings.Travellers)
        member _.Arrive(group, first, crossings) = lists.Arrive(group, first, crossings.Travellers)
        member _.Mass = mass

        member _.BeginTrial isBackwards =
            kept.CopyTo trial
            lists.List trial

            if isBackwards then
                trial.Reverse()

        member _.BeginSlab(slice, level, span, lapse) =
            let obstacle = slicing.Solve(slice, mass, span, trialLapse)
            trialLapse.CopyTo(lapse, 0)
            halfTide slice level span
            obstacle

        member _.EndSlab(slice, level, span) =
            halfTide slice level span
            let oldParticles, oldLapse = kept, keptLapse
            kept <- trial
            keptLapse <- trialLapse
            trial <- oldParticles
            trialLapse <- oldLapse
            deposit kept.Mass mass

        member _.Observe(slice, withFields) =
            let expanding, particles, lapse = (slice.Squared, slicing.Expansion slice), kept, keptLapse

            [|
                mean (fun i -> particles.State[Particle.Size * i + Particle.Age])
                sqrt (mean (fun i -> Flow.speedSquared (Flow.peculiar complex expanding particles i)))
                part.Least(fun v -> lapse[v])
            |],
            (if withFields then ParticleFields.values mesh expanding lapse particles else [||])

        /// The particles' peculiar velocities are shared among the vertices by mass, and interpolated. An empty vertex has none.
        member _.Flow slice =
            let hubble, particles, axesOf = slicing.Expansion slice, kept, Flow.axesOf mesh.Box.Value complex

            let momenta =
                Chunks.init particles.Count (fun i ->
                    let struct (covector, _) = Flow.peculiar complex (slice.Squared, hubble) particles i
                    (axesOf particles.Cell[i]).Covector(covector).Times particles.Mass[i])

            let atVertices (part: Triple -> float) =
                let sums = Array.zeroCreate<float> complex.VertexCount
                deposit (Array.map part momenta) sums
                Array.map2 (fun sum own -> if own > 0.0 then sum / own else 0.0) sums mass

            let x, y, z = atVertices _.X, atVertices _.Y, atVertices _.Z

            MatterFlow(fun squared places i ->
                let cell = places.Cell[i]
                let mutable flow = (axesOf cell).Covector((Flow.offset complex squared places i).Times hubble)

                for corner in 0..3 do
                    let v = complex.Cells[4 * cell + corner]
                    flow <- flow.Plus(places.State[Particle.Size * i + Particle.Place + corner], { X = x[v]; Y = y[v]; Z = z[v] })

                flow)

        member _.Save writer =
            CheckpointBytes.writeNumbers writer kept.Cell
            CheckpointBytes.writeNumbers writer kept.State
            CheckpointBytes.writeNumbers writer keptLapse

        member _.Load reader =
            CheckpointBytes.readInto reader kept.Cell
            CheckpointBytes.readInto reader kept.State
            CheckpointBytes.readInto reader keptLapse
            deposit kept.Mass mass
