/// Free particles as a kind of matter.
module internal Regge.Universes.Evolved.ParticleMatter

open Regge
open Regge.Universes
open Regge.Universes.Requirements

let private isInCells (set: GeneralMasses) : Check =
    match set with
    | GeneralMasses.All(Sites.Vertices, _)
    | GeneralMasses.Only(Sites.Vertices, _, _)
    | GeneralMasses.Table(Sites.Vertices, _, _) ->
        let problem =
            "a particle starts inside a cell, and cannot sit on a vertex. Use cells, dust or balls, or else matter: vertices"

        Some(SolveError.BadInput("at", problem))
    | _ -> None

let private check (s: EvolvedScenario) : Check -> Check =
    require "start" s.Start.GivesMatter (fun () ->
        "particles are made from masses, and this start gives only a geometry. Use masses or start.particles, or else matter: vertices")
    >> require "shift" (s.Shift <> Shift.Geodesic) (fun () ->
        "geodesic needs mass on the vertices to hold them, and with particles they have none. Use normal")
    >> sets isInCells s.Masses

/// Particles have no share in the poles' masses. `mass` is what the vertices feel of them.
let first (mesh: Mesh) (mass: float[]) (particles: FirstParticles) (lambda: float) : FirstMatter =
    {
        Mass = mass
        OnPole = fun _ -> 0.0
        Constants = if particles.Total > 0 then [ particles.Masses ] else []
        Diagnostics = [ "particles", float particles.Total ]
        Create = fun border -> FreeDust(mesh, border, lambda, particles)
    }

let kind (lambda: float) : MatterKind =
    let ofMasses (loading: Loading) =
        let mass = Masses.onVertices loading.Mesh.Complex.Cells loading.CellMass loading.VertexMass
        loading, first loading.Mesh mass (FirstParticles.atCentroids loading.Subdomain.Cells loading.CellMass) lambda

    {
        Sites = Sites.Cells
        CrossesCells = true
        Check = check
        OfMasses = ofMasses
        ParticlesPerCell = 1.0
        Columns = ParticleFields.columns
        Fields = ParticleFields.fields
        // One particle more or less changes a density by more than the 1% that is asked.
        Confirmed = []
        // The poles' masses alternate from class to class, and grow as Λ takes over, while the volume and the structure stay right.
        LocalEnergy = (+)
        ShortestSlab = StepSize.shortestSlab
        HeavyLump = "so heavy a lump is close to a black hole the size of a cell. Less mass goes further"
        ShearAdvice = "Gravity is strong on the scale of a cell there, and less mass goes further."
        Warnings = ParticleWarnings.all
    }
