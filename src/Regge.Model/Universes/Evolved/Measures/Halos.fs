/// The halos of N³ equal particles, in M☉/h, comoving Mpc/h and peculiar km/s.
module internal Regge.Universes.Evolved.Halos

open Regge
open Regge.Numerics

let name: string = "halos"

/// The linking length, in mean spacings.
let private link = 0.2

let leastMembers: int = 20

let private columns =
    [|
        SliceColumns.redshift
        Columns.number "members" "particles"
        Columns.number "mass" "mass (M☉/h)"
        for axis in "xyz" do
            Columns.number $"p{axis}" $"{axis} (Mpc/h)"
        for axis in "xyz" do
            Columns.number $"v{axis}" $"velocity along {axis} (km/s)"
        Columns.number "dispersion" "velocity dispersion along one axis (km/s)"
    |]

/// A particle's mass, in M☉/h.
let particleMass (box: CosmicBox) (along: int) : float = box.Mass * box.Cosmology.MassUnit / pown (float along) 3

let private rowsOf (box: CosmicBox) (along: int) (universe: Universe) (at: Snapshot) : float[][] =
    let places, expanding = Snapshot.places universe at, (at.Slice.Squared, at.Level.Hubble)

    let velocities =
        Snapshot.ofParticles universe at (fun own i ->
            Flow.peculiar universe.Mesh.Complex expanding own i |> Flow.alongAxes own.Cell[i])

    let describe (members: int[]) =
        let mean (value: int -> Triple) =
            (members |> Array.fold (fun (sum: Triple) p -> sum.Plus(1.0, value p)) Unchecked.defaultof<Triple>)
                .Times(1.0 / float members.Length)

        let first, bulk = places[members[0]], mean (Array.get velocities)

        let centre = EvenSlicing.wrapped (first.Plus(1.0, mean (fun p -> FriendsOfFriends.separation first places[p])))
        let unrest = members |> Array.map (fun p -> velocities[p].Plus(-1.0, bulk))
        let dispersion = sqrt (Array.average [| for own in unrest -> own.Dot own |] / 3.0)

        [|
            box.Redshift at.Time
            float members.Length
            float members.Length * particleMass box along
            for fraction in [ centre.X; centre.Y; centre.Z ] do
                fraction * box.Cosmology.Size
            for speed in [ bulk.X; bulk.Y; bulk.Z; dispersion ] do
                speed * Cosmology.SpeedUnit
        |]

    FriendsOfFriends.groups places (link / float along) leastMembers |> Array.map describe

let measure (setup: Setup) : Measure option =
    setup.Cosmic
    |> Option.bind (fun box ->
        box.Particles
        |> Option.map (fun along -> { Name = name; Columns = columns; NaturalSize = 1.0; Prepare = rowsOf box along }))
