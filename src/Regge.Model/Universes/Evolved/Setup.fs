namespace Regge.Universes.Evolved

open Regge
open Regge.Universes

/// An evolved scenario with every default resolved. It costs nothing to make, and needs no mesh.
[<NoComparison; NoEquality>]
type internal Setup =
    {
        /// With all that its cosmology implies filled in. Its dust is still even.
        Scenario: EvolvedScenario
        Cosmic: CosmicBox option
        Matter: MatterKind
        /// H on the first slice of a start that gives the matter.
        Hubble: float
        /// ε of the force below the mesh, in mean spacings of the particles, if there is that force.
        Softening: float option
    }

    member this.Space: Space = { Space.Of this.Scenario with ModeSites = this.Matter.Sites }

    /// The most particles that there can be.
    member this.Particles: float =
        match this.Cosmic |> Option.bind _.Count, this.Scenario.Start with
        | Some count, _ -> count
        | None, Start.Particles given -> float given.Count
        | None, _ -> this.Matter.ParticlesPerCell * this.Space.Count Sites.Cells

    /// The columns of the rows.
    member this.Columns: Column[] =
        [|
            yield! Array.append SliceColumns.all this.Matter.Columns
            if this.Cosmic.IsSome then
                SliceColumns.redshift
        |]

    /// The fields of the slices.
    member this.Fields: Field[] =
        this.Matter.Fields(not (isNull this.Scenario.Box))
        |> Array.append [| SliceColumns.length; SliceColumns.momentum; SliceColumns.density |]

    /// The box's comoving side in the unit of its tables, which is Mpc/h with a cosmology.
    member this.Side: float = this.Cosmic |> Option.fold (fun _ -> _.Cosmology.Size) 1.0

    /// A start from masses at rest is symmetric in time.
    member this.IsMirrored: bool = this.Scenario.Start.IsMasses && this.Hubble = 0.0

    static member Of(given: EvolvedScenario) : Setup =
        let scenario, cosmic =
            given.Copy(), Option.ofObj given.Cosmology |> Option.map (fun own -> CosmicBox(own, given.Box))

        if given.Start.IsParticles then
            scenario.Matter <- Matter.Particles

        for box in Option.toList cosmic do
            scenario.Box <- box.Box
            scenario.Matter <- Matter.Particles
            scenario.Masses <- [| GeneralMasses.Dust box.Mass |]
            scenario.Hubble <- box.Hubble box.Start
            scenario.Lambda <- box.Lambda
            scenario.Samples <- box.Redshifts.Length
            scenario.MaxTime <- box.Time(Array.last box.Redshifts)

        {
            Scenario = scenario
            Cosmic = cosmic
            Matter =
                match scenario.Matter with
                | Matter.Vertices -> VertexMatter.kind
                | Matter.Particles -> ParticleMatter.kind scenario.Lambda
            Hubble = scenario.Hubble.GetValueOrDefault(if isNull scenario.Box then 0.0 else 1.0)
            Softening =
                match scenario.Softening with
                | Softening.Automatic -> cosmic |> Option.bind _.Particles |> Option.map (fun _ -> 0.1)
                | Softening.Off -> None
                | Softening.Spacings given -> Some given
        }
