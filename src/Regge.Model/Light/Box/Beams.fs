namespace Regge.Optics

open System
open System.IO
open Regge
open Regge.Lattices
open Regge.Numerics
open Regge.Universes
open Regge.Universes.Evolved

/// A beam on a level slice.
[<Struct>]
type internal Section =
    {
        /// 1 + z of a source that moves with the matter there.
        Stretch: float
        /// The angular-diameter distance.
        Distance: float
        /// The lines that join its two pairs of opposite rays, in half cubes.
        Across: Triple
        Up: Triple
        /// The area that they span, which is negative once they have been mirrored.
        Area: float
    }

/// Beams of light from an observer in a box, followed backwards in time. A beam is five rays: its centre, and two pairs at the angle β
/// on either side of that. A ray is a particle with no mass, whose covector q points the way that the observer looks.
[<Sealed>]
type internal Beams(mesh: Mesh, part: Part, directions: Triple[], beam: float) =
    let box, complex, count = mesh.Box.Value, mesh.Complex, 5 * directions.Length
    let rays = Particles.AtCentroids(Array.zeroCreate count, Array.zeroCreate count)
    let lists = CellLists(part, rays)
    let sides = { X = 2.0 * float box.X; Y = 2.0 * float box.Y; Z = 2.0 * float box.Z }

    /// Each ray's place in half cubes, counted on from the observer's and never wrapped round the box.
    let places = Array.zeroCreate<Triple> count

    let placeOf (ray: int) =
        Flow.position box complex rays ray
        |> fun x -> { X = x.X * sides.X; Y = x.Y * sides.Y; Z = x.Z * sides.Z }

    let nearest (gap: Triple) =
        let inline wrapped (x: float) (side: float) = x - side * Math.Round(x / side)
        { X = wrapped gap.X sides.X; Y = wrapped gap.Y sides.Y; Z = wrapped gap.Z sides.Z }

    /// The barycentric coordinates of a point in a cell.
    let weightsIn (cell: int) (point: Triple) =
        let inline corner (axis: int) = float (Boxes.place box complex.Cells[4 * cell] axis)

        let x =
            (Boxes.axesOf cell).Coordinates(nearest (point.Plus(-1.0, { X = corner 0; Y = corner 1; Z = corner 2 })))

        [| 1.0 - x.X - x.Y - x.Z; x.X; x.Y; x.Z |]

    /// The direction of one of a beam's rays.
    static member Aim(centre: Triple, beam: float, ray: int) : Triple =
        let across =
            centre
                .Cross(
                    if abs centre.Z < 0.9 then
                        { X = 0.0; Y = 0.0; Z = 1.0 }
                    else
                        { X = 1.0; Y = 0.0; Z = 0.0 }
                )
                .Unit

        let aside = if ray <= 2 then across else centre.Cross across

        if ray = 0 then
            centre
        else
            centre.Times(cos beam).Plus((if ray % 2 = 1 then sin beam else -(sin beam)), aside)

    member _.Lists: CellLists = lists

    /// Sends the rays off from a place, given as fractions of the sides. The observer's axes are those of the symmetric square root of
    /// the cell's metric. With v the matter's 4-velocity in those axes and γ = √(1 + v²), the ray towards n has
    /// q = n + v (n·v/(1 + γ) − 1).
    member _.Launch(position: Triple, squared: float[], flow: MatterFlow) : unit =
        let point = { X = position.X * sides.X; Y = position.Y * sides.Y; Z = position.Z * sides.Z }
        let depths = Chunks.init complex.CellCount (fun cell -> Array.min (weightsIn cell point))
        let cell = Array.IndexOf(depths, Array.max depths)

        // On a face, a coordinate can be negative by rounding.
        let weights = weightsIn cell point |> Array.map (max 0.0)
        Array.Fill(rays.Cell, cell)
        Chunks.each count (fun ray -> weights.CopyTo(rays.State, Particle.Size * ray + Particle.Place))
        let axes = Boxes.axesOf cell
        let inverse = Flow.inverseMetric complex squared cell |> axes.Transform
        let v = inverse.OverRoot(inverse.Times(flow.Invoke(squared, rays, 0)))

        Chunks.each count (fun ray ->
            let n = Beams.Aim(directions[ray / 5], beam, ray % 5)
            let q = inverse.OverRoot(n.Plus(n.Dot v / (1.0 + sqrt (1.0 + v.Dot v)) - 1.0, v)) |> axes.AtCorners
            [| 0.0; q.X; q.Y; q.Z |].CopyTo(rays.State, Particle.Size * ray + Particle.Velocity)
            places[ray] <- point)

        lists.List()

    /// Notes where the rays have come to. None may have gone half way round the box since the last time.
    member _.Unwrap() : unit =
        Chunks.each count (fun ray ->
            places[ray] <- places[ray].Plus(1.0, nearest ((placeOf ray).Plus(-1.0, places[ray]))))

    /// The most times that a beam's centre has crossed the box along some side, from a place.
    member _.Crossings(index: int, position: Triple) : float =
        let x = places[5 * index]

        max
            (abs (x.X / sides.X - position.X))
            (max (abs (x.Y / sides.Y - position.Y)) (abs (x.Z / sides.Z - position.Z)))

    /// With e the centre's unit direction, 1 + z = |q| γ + q·v and d_A = √|volume(across, up, e)| / (2 sin β).
    member _.Section(index: int, squared: float[], flow: MatterFlow) : Section =
        let ray = 5 * index
        let axes, at = Boxes.axesOf rays.Cell[ray], Particle.Size * ray + Particle.Velocity
        let inverse = Flow.inverseMetric complex squared rays.Cell[ray] |> axes.Transform
        let inline u k = rays.State[at + k] - rays.State[at]
        let q, v = axes.Covector { X = u 1; Y = u 2; Z = u 3 }, flow.Invoke(squared, rays, ray)
        let heading = inverse.Times q
        let energy = sqrt (q.Dot heading)
        let across, up = places[ray + 1].Plus(-1.0, places[ray + 2]), places[ray + 3].Plus(-1.0, places[ray + 4])
        let area = across.Cross(up).Dot heading / (energy * sqrt inverse.Determinant)

        {
            Stretch = energy * sqrt (1.0 + v.Dot(inverse.Times v)) + heading.Dot v
            Distance = sqrt (abs area) / (2.0 * sin beam)
            Across = across
            Up = up
            Area = area
        }

    member _.Save(writer: BinaryWriter) : unit =
        CheckpointBytes.writeNumbers writer rays.Cell
        CheckpointBytes.writeNumbers writer rays.State
        CheckpointBytes.writeNumbers writer places

    member _.Load(reader: BinaryReader) : unit =
        CheckpointBytes.readInto reader rays.Cell
        CheckpointBytes.readInto reader rays.State
        CheckpointBytes.readInto reader places
        lists.List()
