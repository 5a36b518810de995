/// The halos of a cosmological box, in M☉/h, comoving Mpc/h and peculiar km/s.
module internal Regge.Universes.Evolved.Halos

open System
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
        yield! BoxSky.Motion
        Columns.number "dispersion" "velocity dispersion along one axis (km/s)"
    |]

/// A particle's mean mass, in M☉/h.
let particleMass (box: CosmicBox) : float = box.Mass * box.Cosmology.MassUnit / box.Count.Value

[<Struct>]
type private Member = { Halo: int; Number: int; Mass: float; Place: Triple; Velocity: Triple }

/// The members of some whole halos, in the order of their numbers. Each process has others.
let private groups (count: float) (universe: Universe) (at: Snapshot) : ArraySegment<Member>[] =
    let lists, complex, peers = at.Matter.Free.Value, universe.Mesh.Complex, universe.Subdomain.Peers
    let places, numbers = lists.List(Flow.positionIn universe.Mesh.Layer.Value complex), lists.List(fun _ -> _.Number)
    let halos = FriendsOfFriends.labels peers places numbers (link / Math.Cbrt count) leastMembers
    let cells, starts, found = universe.Subdomain.Cells, lists.Starts(), ref 0
    let members = Chunks.uninitialized<Member>(halos |> Array.sumBy (fun halo -> if halo >= 0 then 1 else 0))

    for cell in cells.First .. cells.First + cells.Count - 1 do
        lists.Listed.InCell(
            cell,
            fun particle ->
                let p = starts[cell - cells.First] + particle.Index

                if halos[p] >= 0 then
                    let velocity =
                        Flow.peculiar complex (at.Slice.Squared, at.Level.Hubble) particle |> Flow.alongAxes cell

                    members[found.Value] <-
                        {
                            Halo = halos[p]
                            Number = numbers[p]
                            Mass = particle.Mass
                            Place = places[p]
                            Velocity = velocity
                        }

                    found.Value <- found.Value + 1
        )

    let ranks = Array.init peers.Count Array.singleton
    let own = Delivery(peers, members.Length, (fun k -> ranks[members[k].Halo % peers.Count])).Send members
    Array.Sort(own |> Array.map (fun one -> (int64 one.Halo <<< 32) + int64 one.Number), own)

    // A halo is named after its first member.
    [|
        for k in 0 .. own.Length do
            if k = own.Length || own[k].Number = own[k].Halo then
                k
    |]
    |> Array.pairwise
    |> Array.map (fun (first, limit) -> ArraySegment(own, first, limit - first))

/// The largest come first.
let private rowsOf (box: CosmicBox) (universe: Universe) (at: Snapshot) : float[][] =
    let describe (members: ArraySegment<Member>) =
        let mass = members |> Seq.sumBy _.Mass

        let mean (value: Member -> Triple) =
            (members
             |> Seq.fold (fun (sum: Triple) own -> sum.Plus(own.Mass, value own)) Unchecked.defaultof<Triple>)
                .Times(1.0 / mass)

        let first, bulk = members[0].Place, mean _.Velocity
        let centre = Flow.wrapped (first.Plus(1.0, mean (fun own -> FriendsOfFriends.separation first own.Place)))

        let unrest (own: Member) =
            let v = own.Velocity.Plus(-1.0, bulk)
            own.Mass * v.Dot v

        let dispersion = sqrt (Seq.sumBy unrest members / (3.0 * mass))

        [|
            box.Redshift at.Time
            float members.Count
            mass * box.Cosmology.MassUnit
            for fraction in [ centre.X; centre.Y; centre.Z ] do
                fraction * box.Cosmology.Size
            for speed in [ bulk.X; bulk.Y; bulk.Z; dispersion ] do
                speed * Cosmology.SpeedUnit
        |]

    let own, peers = groups box.Count.Value universe at, universe.Subdomain.Peers
    let firsts = peers.Gather(own |> Array.map (fun members -> members[0].Number))
    let rows = peers.Gather(Array.collect describe own) |> Array.chunkBySize columns.Length
    Array.zip firsts rows |> Array.sortBy (fun (first, row) -> -row[1], first) |> Array.map snd

let measure (setup: Setup) : Measure option =
    setup.Cosmic
    |> Option.filter _.Particles.IsSome
    |> Option.map (fun box -> Measure.OfTable({ Name = name; Columns = columns; NaturalSize = 1.0 }, rowsOf box))
