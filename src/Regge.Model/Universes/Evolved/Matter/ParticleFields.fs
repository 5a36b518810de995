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

/// The cell of each of a process's own particles, with its index there in the lower 32 bits, in the order of their numbers.
let private inOrder (lists: CellLists) (total: int) : int64[] =
    let particles, count = lists.Listed, lists.OwnCount
    let inline placeOf (particle: Particle) = (int64 particle.Cell <<< 32) + int64 particle.Index

    // A process that has them all need not sort.
    if count = total then
        Garbage.beforeStage count
        let places = Chunks.uninitialized<int64> count

        particles.Each(fun particle ->
            if particles.Cells.Owns particle.Cell then
                places[particle.Number] <- placeOf particle)

        places
    else
        let places = lists.List(fun _ -> placeOf)
        System.Array.Sort(lists.List(fun _ particle -> particle.Number), places)
        places

/// Their values on a level slice with some squared lengths and mean expansion. There are `total` particles in all.
let values
    (mesh: Mesh, subdomain: Subdomain)
    (squared: float[], hubble: float)
    (lapses: float[])
    (lists: CellLists, total: int)
    : DistributedField[] =
    let complex, places, count = mesh.Complex, lazy (inOrder lists total), lists.OwnCount
    let particles = lists.Listed
    let inline particleIn (place: int64) = particles.At(int (place >>> 32), int place)
    let particleAt (index: int) = particleIn places.Value[index]

    let rec indexFrom (low: int) (high: int) (number: int) =
        let middle = low + (high - low) / 2

        if low = high then low
        elif (particleAt middle).Number < number then indexFrom (middle + 1) high number
        else indexFrom low middle number

    let inline ofEach (field: Field) (write: Particle -> float[] -> int -> unit) =
        let fill first limit (into: float[]) =
            let ordered, width = places.Value, field.Components
            Chunks.each (limit - first) (fun i -> write (particleIn ordered[first + i]) into (width * i))

        {
            Held = FieldValues(field, count, fill)
            Total = total
            NumberOf = fun index -> (particleAt index).Number
            IndexFrom = indexFrom 0 count
        }

    let inline triples (field: Field) (value: Particle -> Triple) =
        ofEach field (fun particle into at ->
            let own = value particle
            into[at] <- own.X
            into[at + 1] <- own.Y
            into[at + 2] <- own.Z)

    [|
        DistributedField.Of(subdomain.Vertices, FieldValues(lapse, lapses))
        ofEach cell (fun particle into at -> into[at] <- float (subdomain.Cells.NumberOf particle.Cell))
        ofEach ownAge (fun particle into at -> into[at] <- particle.Age)
        match mesh.Layer with
        | Some layer ->
            triples position (Flow.position layer complex)

            triples velocity (fun particle ->
                Flow.peculiar complex (squared, hubble) particle |> Flow.alongAxes particle.Cell)
        | None ->
            ofEach weights (fun particle into at ->
                for corner in 0..3 do
                    into[at + corner] <- particle.Place corner)
    |]
