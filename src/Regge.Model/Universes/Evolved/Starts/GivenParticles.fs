/// The starts from particles that a user brings: a table of them, or another code's initial conditions.
module internal Regge.Universes.Evolved.GivenParticles

open System
open Regge
open Regge.Numerics
open Regge.Universes.Requirements

[<NoComparison; NoEquality>]
type Given =
    {
        Source: IParticleSource
        /// The box, if they are its initial conditions.
        Cosmic: CosmicBox option
    }

    member this.Key: string = if this.Cosmic.IsSome then "cosmology.initial_conditions" else "start.particles"

let ofSetup (setup: Setup) : Given option =
    match setup.Cosmic |> Option.bind _.Given, setup.Scenario.Start with
    | Some source, _ -> Some { Source = source; Cosmic = setup.Cosmic }
    | None, Start.Particles source -> Some { Source = source; Cosmic = None }
    | None, _ -> None

let inline private placeOf (particle: GivenParticle) : Triple = { X = particle.X; Y = particle.Y; Z = particle.Z }
let inline private velocityOf (particle: GivenParticle) : Triple = { X = particle.Vx; Y = particle.Vy; Z = particle.Vz }

/// What is wrong with a particle, to follow its name.
let private problemOf (given: Given) (particle: GivenParticle) : string option =
    let place, v = placeOf particle, velocityOf particle

    if System.Double.IsNaN(place.Dot place) || place.Dot place >= 1e18 then
        Some $"is at ({place.X:G6}, {place.Y:G6}, {place.Z:G6}) sides, and a position must be finite and near the box"
    elif not (Double.IsFinite(v.Dot v)) then
        Some $"has the velocity ({v.X:G6}, {v.Y:G6}, {v.Z:G6}), which is not finite"
    elif v.Dot v >= 1.0 then
        let advice =
            if given.Cosmic.IsSome then
                "Check the unit of velocity"
            else
                "Give velocities over c, which is 299792.458 km/s"

        Some $"moves at {sqrt (v.Dot v):G4} times the speed of light. {advice}"
    elif given.Cosmic.IsSome && not (particle.Mass > 0.0 && Double.IsFinite particle.Mass) then
        Some $"has a mass of {particle.Mass:G6}, which must be positive and finite"
    elif given.Cosmic.IsNone && not (isMass particle.Mass) then
        Some $"has a mass of {particle.Mass:G6}. A mass is 0, or from 1e-30 to 1e30"
    else
        None

/// Shows `keep` each particle of a process's share, with its place in that share. It returns the first fault in any share, or else the warnings.
let private scan
    (given: Given)
    (peers: Peers)
    (first: int, count: int)
    (keep: int -> GivenParticle -> unit)
    : Result<Warning list, SolveError> =
    let least, most = Array.create 3 infinity, Array.create 3 -infinity
    let mutable index, heaviest, fault = 0, 0.0, [||]
    use each = (given.Source.Read(first, count)).GetEnumerator()

    let widen (axis: int) (x: float) =
        least[axis] <- min least[axis] x
        most[axis] <- max most[axis] x

    while fault.Length = 0 && index < count do
        let particle =
            if each.MoveNext() then
                each.Current
            else
                invalidOp "the source has fewer particles than its Count"

        if (problemOf given particle).IsSome then
            fault <- [| struct (first + index, particle) |]

        widen 0 particle.X
        widen 1 particle.Y
        widen 2 particle.Z
        heaviest <- max heaviest particle.Mass
        keep index particle
        index <- index + 1

    match peers.Gather fault |> Array.tryHead with
    | Some(struct (row, particle)) ->
        let name =
            if given.Cosmic.IsSome then
                $"the particle with the ID {particle.Id}"
            else
                $"particle {row}, counted from 0,"

        Error(SolveError.BadInput(given.Key, $"{name} {(problemOf given particle).Value}"))
    | None ->
        let lows, highs = Array.map peers.Least least, Array.map peers.Greatest most
        let low, high, narrowest = Array.min lows, Array.max highs, Array.min (Array.map2 (-) highs lows)

        [
            if low < -1.0 || high > 2.0 then
                Warning(
                    "far-outside",
                    $"The positions run from {low:G4} to {high:G4} times the box's side, and were wrapped into the box. Check that they are "
                    + (if given.Cosmic.IsSome then "in the unit of BoxSize." else "fractions of the side.")
                )
        ]
        |> unless (
            None
            |> require given.Key (peers.Greatest heaviest > 0.0) (fun () ->
                "every mass is 0, and some must be positive")
            |> require given.Key (given.Cosmic.IsNone || narrowest > 0.5) (fun () ->
                $"the particles span only {narrowest:G2} of the box's side. They must fill it, and be in the unit of BoxSize")
        )

/// The first fault of the particles, found without holding them.
let check (given: Given) : Check = faultOf (scan given Peers.Alone (0, given.Source.Count) (fun _ _ -> ()))

/// A torus can carry no net momentum, so the first slice takes it out.
let private drifting (peers: Peers) (set: ParticleSet) : Warning list =
    let total (value: Triple -> float) = peers.Total(set.Mass.Length, (fun p -> set.Mass[p] * value set.Velocity[p]))
    let mass = total (fun _ -> 1.0)
    let mean = { X = total _.X; Y = total _.Y; Z = total _.Z }.Times(1.0 / mass)
    let squared = total (fun v -> v.X * v.X + v.Y * v.Y + v.Z * v.Z) / mass

    [
        if mean.Dot mean > 1e-4 * squared then
            Warning(
                "net-momentum",
                $"The particles' mean velocity is ({mean.X:G2}, {mean.Y:G2}, {mean.Z:G2}) times light's. It was taken out of each, as a periodic box "
                + "can carry no net momentum."
            )
    ]

let private repeated (peers: Peers) (ids: uint64[]) : Warning list =
    let count = peers.Total(ids.Length, (fun p -> if p > 0 && ids[p] = ids[p - 1] then 1.0 else 0.0))

    [
        if count > 0.0 then
            Warning(
                "repeated-ids",
                $"{count:N0} particles have the ID of another, so they cannot be matched by it. Those of one ID keep the order of the file."
            )
    ]

let private idField (peers: Peers) (ids: uint64[]) : DistributedField =
    let fill (first: int) (limit: int) (into: float[]) =
        Chunks.each (2 * (limit - first)) (fun k -> into[k] <- float (int (ids[first + k / 2] >>> 32 * (k % 2))))

    DistributedField.InTurn(peers, FieldValues(Constants.particleId, ids.Length, fill))

/// Puts initial conditions in order, gives them the box's mass, and moves them onto its first slice.
let private inBox (peers: Peers) (box: CosmicBox) (read: uint64[] * ParticleSet) : ParticleSet * StartNotes =
    let ids, set = IdOrder.sort peers read
    let total = peers.Total(set.Mass.Length, Array.get set.Mass)
    Chunks.each set.Mass.Length (fun p -> set.Mass[p] <- set.Mass[p] / total * box.Mass)

    if box.Given.Value.IsNewtonian then
        EvenSlicing.ofNewtonian peers box box.Points set

    set, { Warnings = repeated peers ids; Diagnostics = []; Constants = [ idField peers ids ] }

let private dataOf (layer: Layer) (given: Given) : Result<InitialData, SolveError> =
    let peers = layer.Planes.Peers
    let bound (rank: int) = int (int64 given.Source.Count * int64 rank / int64 peers.Count)
    let first, count = bound peers.Rank, bound (peers.Rank + 1) - bound peers.Rank
    let ids = Chunks.uninitialized<uint64>(if given.Cosmic.IsSome then count else 0)

    let read =
        {
            Mass = Chunks.uninitialized count
            Position = Chunks.uninitialized count
            Velocity = Chunks.uninitialized count
        }

    scan given peers (first, count) (fun p particle ->
        read.Mass[p] <- particle.Mass
        read.Position[p] <- Flow.wrapped (placeOf particle)
        read.Velocity[p] <- velocityOf particle

        if ids.Length > 0 then
            ids[p] <- particle.Id)
    |> Result.map (fun warnings ->
        let doubts = warnings @ drifting peers read

        let set, notes =
            match given.Cosmic with
            | Some box -> inBox peers box (ids, read)
            | None -> read, { Warnings = []; Diagnostics = []; Constants = [] }

        layer.Origin <- MeshOrigin.choose layer set.Position
        InitialData.Noted(InitialData.Particles set, { notes with Warnings = doubts @ notes.Warnings }))

let source: Source =
    fun setup loading -> ofSetup setup |> Option.map (fun given -> dataOf loading.Mesh.Layer.Value given)
