/// Where to lay the mesh over particles that a user brings. They often come from a grid that has points at the origin or half a spacing from it, and
/// whole planes of such a grid lie in the walls of the cells. The mesh's force jumps there. A cosmological box's power would end up to 7% too high,
/// and a faint wave's potential would be wrong by half.
module internal Regge.Universes.Evolved.MeshOrigin

open System
open Regge
open Regge.Numerics

/// About so many particles are looked at.
let private sampled = 8192.0

/// The mean nearness of some particles to the walls, which are the planes on which the sum or the difference of two coordinates is a whole
/// number of cubes. A particle counts as near within a tenth of a spacing.
let private crowding (cubes: int, along: float) (places: Triple[]) (origin: Triple) : float =
    let inline near (x: float) =
        let gap = (x * float cubes - Math.Round(x * float cubes)) * along / (0.1 * float cubes)
        1.0 / (1.0 + pown gap 4)

    places
    |> Array.averageBy (fun place ->
        let p = place.Plus(-1.0, origin)

        near (p.X + p.Y)
        + near (p.X - p.Y)
        + near (p.Y + p.Z)
        + near (p.Y - p.Z)
        + near (p.Z + p.X)
        + near (p.Z - p.X))

/// The place, in eighths of a spacing, that keeps the fewest near walls. It stays at zero unless that takes away a quarter of them, and for a few
/// particles, which their user has placed one by one.
let choose (layer: Layer) (places: Triple[]) : Triple =
    let peers, starts = layer.Planes.Peers, layer.Planes.Peers.Starts places.Length
    let first, count = starts[peers.Rank], float (Array.last starts)
    let along = float (Cosmology.GridSide(Array.last starts))

    // Multiples of the golden ratio pick a sample that no grid is in step with.
    let isSampled (p: int) = float (uint32 (first + p) * 2654435769u) < Math.ScaleB(sampled / count, 32)

    let sample =
        peers.Gather
            [|
                for p in 0 .. places.Length - 1 do
                    if isSampled p then
                        places[p]
            |]

    let candidate (code: int) =
        { X = float (code / 64); Y = float (code / 8 % 8); Z = float (code % 8) }.Times(0.125 / along)

    let scores = Array.zeroCreate<float> 512
    Chunks.run scores.Length (fun code -> scores[code] <- crowding (layer.Box.X, along) sample (candidate code))


    // Of those that symmetry makes equal the first is taken, so that every mesh of a study lies alike.
    let least = Array.min scores

    candidate (
        if count >= 64.0 && least < 0.75 * scores[0] then
            Array.findIndex (fun score -> score <= 1.05 * least) scores
        else
            0
    )
