/// The columns and fields that particles add to a history.
module internal Regge.Universes.Evolved.ParticleFields

open Regge
open Regge.Lattices
open Regge.Numerics

let age: Column = Column("age", "mean age of the particles", Dimension(0, 1), Parity.Odd)
let speed: Column = Columns.number "speed" "peculiar speed"
let leastLapse: Column = Columns.number "lapse_min" "least lapse"
let columns: Column[] = [| age; speed; leastLapse |]

let private lapse =
    let meaning = "the proper time for each unit of t, in the slab that ended on the slice"
    Field("lapse", "lapse", meaning, Support.Vertices, Dimension.Number, Parity.Even, false, 1.0)

let private ofParticles
    (name: string, meaning: string)
    (dimension: Dimension, parity: Parity)
    (components: int)
    : Field =
    let size = if dimension.Power = 0 then 1.0 else 0.0
    let isIndex = name = "cell"
    Field("particle_" + name, name, meaning, Support.Particles, dimension, parity, false, size, components, isIndex)

let private number = Dimension.Number, Parity.Even
let private cell = ofParticles ("cell", "the cell that each particle is in") number 1

let private ownAge =
    ofParticles ("age", "each particle's proper time since the first slice") (Dimension(0, 1), Parity.Odd) 1

let private weights =
    ofParticles ("weights", "each particle's barycentric coordinates at the corners of its cell") number 4

let private position =
    ofParticles ("position", "each particle's comoving place, as fractions of the box's sides") number 3

let private velocity =
    ofParticles
        ("velocity", "each particle's peculiar velocity along the box's axes, over c")
        (Dimension.Speed, Parity.Odd)
        3

/// Only a box has coordinates that reach everywhere. Elsewhere a particle is placed by its cell's corners.
let fields (isBox: bool) : Field[] =
    if isBox then
        [| lapse; cell; ownAge; position; velocity |]
    else
        [| lapse; cell; ownAge; weights |]

let private triples (field: Field) (count: int) (ofParticle: int -> Triple) : FieldValues =
    let fill first limit (into: float[]) =
        Chunks.each (limit - first) (fun i ->
            let own = ofParticle (first + i)
            into[3 * i] <- own.X
            into[3 * i + 1] <- own.Y
            into[3 * i + 2] <- own.Z)

    FieldValues(field, count, fill)

/// Their values on a level slice with some squared lengths and mean expansion. There are `total` particles in all.
let values
    (mesh: Mesh, subdomain: Subdomain)
    (squared: float[], hubble: float)
    (lapses: float[])
    (particles: Particles, total: int)
    : DistributedField[] =
    let complex, count, state = mesh.Complex, particles.Count, particles.State

    [|
        FieldValues.Of(cell, count, (fun i -> float (subdomain.Cells.NumberOf particles.Cell[i])))
        FieldValues.Of(ownAge, count, (fun i -> state[Particle.Size * i + Particle.Age]))
        match mesh.Layer with
        | Some layer ->
            triples position count (Flow.position layer complex particles)

            triples velocity count (fun i ->
                Flow.peculiar complex (squared, hubble) particles i |> Flow.alongAxes particles.Cell[i])
        | None ->
            let fill first limit (into: float[]) =
                Chunks.each (limit - first) (fun i ->
                    System.Array.Copy(state, Particle.Size * (first + i) + Particle.Place, into, 4 * i, 4))

            FieldValues(weights, count, fill)
    |]
    |> Array.map (fun held ->
        {
            Held = held
            Total = total
            NumberOf = Array.get particles.Number
            IndexFrom = particles.IndexFrom
        })
    |> Array.append [| DistributedField.Of(subdomain.Vertices, FieldValues(lapse, lapses)) |]
