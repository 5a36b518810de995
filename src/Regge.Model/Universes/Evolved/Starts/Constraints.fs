namespace Regge.Universes.Evolved

open System
open Regge
open Regge.Numerics
open Regge.Universes

/// A first slice, which meets Einstein's constraints.
[<NoComparison; NoEquality>]
type internal FirstSlice =
    {
        Border: Border
        /// Measures a level slice from its squared lengths and their rates.
        Measure: float[] -> float[] -> Level
        /// s on each edge.
        Squared: float[]
        /// With the rates that the start gives.
        Level: Level
        /// ⟨K_ab K^ab⟩ + |Λ| + max |δ|/l².
        Curvature: float
        Matter: FirstMatter
        /// What is doubtful about the start.
        Warnings: Warning list
        /// Writes the slice, beside some new matter. Its momenta and rates are found again each time, which saves keeping them.
        Write: IMatter -> Slice -> unit
    }

/// Makes a first slice from any initial data. The stars are arranged while the lengths are found, so `border` may wait for them.
[<Sealed>]
type internal Constraints(setup: Setup, loading: Loading, border: Lazy<Border>, options: SolveOptions) =
    let cancellation = options.Cancellation
    let mesh, subdomain, hubble, lambda = loading.Mesh, loading.Subdomain, setup.Hubble, setup.Scenario.Lambda

    let assemble
        (squared: float[], rate: float[])
        (write: IMatter -> Slice -> unit)
        (matter: Level -> float -> FirstMatter)
        =
        let measure = Level.measurer border.Value.Stars
        let level = measure squared rate
        let curvature = GivenMatter.curvature border.Value.Stars lambda squared level

        {
            Border = border.Value
            Measure = measure
            Squared = squared
            Level = level
            Curvature = curvature
            Matter = matter level curvature
            Warnings = []
            Write = write
        }

    let ofEdges (given: EdgeData) =
        let write (slice: Slice) =
            given.Squared.CopyTo(slice.Squared, 0)
            given.Rate.CopyTo(slice.Rate, 0)
            Momenta.ofRates border.Value.Stars slice
            subdomain.Edges.Share slice.Momentum

        assemble (given.Squared, given.Rate) (fun _ -> write) (fun level curvature ->
            GivenMatter.measure
                (lambda, given.Error curvature level.Longest)
                (mesh, border.Value)
                write
                level
                curvature
                cancellation
            |> VertexMatter.first mesh)

    /// The base of a cone, on which ṡ = 2Hs. `more` adds to its momenta.
    let ofCone (matter: FirstMatter) (more: Slice -> unit) (squared: float[]) =
        let evenRates (rate: float[]) =
            Chunks.each rate.Length (fun e -> rate[e] <- 2.0 * hubble * squared[e])
            rate

        let write (own: IMatter) (slice: Slice) =
            squared.CopyTo(slice.Squared, 0)
            Momenta.ofCone border.Value.Stars hubble slice slice.Rate
            own.AddFirstMomenta(hubble, slice)
            more slice
            subdomain.Edges.Share slice.Momentum
            evenRates slice.Rate |> ignore

        assemble (squared, evenRates (Chunks.uninitialized squared.Length)) write (fun _ _ -> matter)

    let ofMasses () =
        let seen, matter = setup.Matter.OfMasses loading
        EnergyConstraint.lengths setup seen cancellation |> Result.map (ofCone matter ignore)

    /// The vertices have the masses Σ m λ/γ. As γ depends on the lengths, those are found twice. A particle's covector is then H o/γ, and
    /// that of its peculiar velocity less the mean.
    let ofParticles (set: ParticleSet) =
        let layer, complex, lists, masses = mesh.Layer.Value, mesh.Complex, CellLists border.Value, set.Mass
        let particles = lists.Listed
        lists.Replace(FirstParticles.place layer set)
        Array.Clear loading.CellMass

        let deposit (share: Particle -> float) =
            let sums = Array.zeroCreate<float> mesh.VertexCount
            lists.Deposit((fun particle -> particle.Mass * share particle), sums)
            subdomain.Vertices.Share sums
            sums

        let boosted (particle: Particle) =
            let v = particle.Covector
            v.Times(1.0 / sqrt (1.0 - v.Dot v))

        // A torus can carry no net momentum.
        let drift =
            let mean (pick: Triple -> float) =
                particles.Sum(fun own -> own.Mass * pick (boosted own)) / particles.Sum _.Mass

            { X = mean _.X; Y = mean _.Y; Z = mean _.Z }

        let fourVelocity (particle: Particle) = (boosted particle).Plus(-1.0, drift)

        // Given particles may be fast, and then their energy is more than their mass. In a cosmology that is left out, as Ω_m fixes the total.
        let lorentz (particle: Particle) =
            if setup.Scenario.Start.IsParticles then
                let u = fourVelocity particle
                sqrt (1.0 + u.Dot u)
            else
                1.0

        let lengthsAfter (squared: float[]) =
            let mass = deposit (fun particle -> lorentz particle / Flow.coneFactor complex (squared, hubble) particle)
            EnergyConstraint.lengths setup { loading with VertexMass = mass } cancellation

        lengthsAfter (Chunks.init mesh.EdgeCount (fun e -> pown (mesh.LengthOf e) 2))
        |> Result.bind lengthsAfter
        |> Result.map (fun squared ->
            let side = Math.Cbrt(subdomain.Cells.Sum(Flow.cellVolume complex squared))
            let along (pick: Triple -> float) = deposit (fun particle -> pick (fourVelocity particle) / side)
            let x, y, z = along _.X, along _.Y, along _.Z
            let carried = MomentumConstraint.solve layer subdomain.Vertices (fun v -> { X = x[v]; Y = y[v]; Z = z[v] })

            particles.Each(fun particle ->
                let peculiar =
                    (Boxes.axesOf particle.Cell)
                        .AtCorners(fourVelocity particle)
                        .Times(side / float (2 * layer.Box.X))

                let expansion = hubble / Flow.coneFactor complex (squared, hubble) particle
                Flow.push particle (particle.Covector.Times -1.0)
                Flow.push particle (peculiar.Plus(expansion, Flow.offset complex squared particle)))

            let edges = subdomain.Edges
            let more (slice: Slice) = edges.Each(fun e -> slice.Momentum[e] <- slice.Momentum[e] + carried e)
            let first = FirstParticles.stored options.NewScratch masses particles
            ofCone (ParticleMatter.first mesh (deposit (fun _ -> 1.0)) first lambda) more squared)

    member this.Solve(data: InitialData) : Result<FirstSlice, SolveError> =
        match data with
        | InitialData.Edges given -> Ok(ofEdges given)
        | InitialData.Masses -> ofMasses ()
        | InitialData.Particles set -> ofParticles set
        | InitialData.Noted(bare, notes) ->
            this.Solve bare
            |> Result.map (fun first ->
                let matter =
                    { first.Matter with
                        Constants = first.Matter.Constants @ notes.Constants
                        Diagnostics = first.Matter.Diagnostics @ notes.Diagnostics
                    }

                { first with Matter = matter; Warnings = notes.Warnings })
