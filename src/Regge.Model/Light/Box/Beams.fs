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
        /// The angular-diameter distance.
        Distance: float
        /// The lines that join its two pairs of opposite rays, in half cubes.
        Across: Triple
        Up: Triple
        /// The area that they span, which is negative once they have been mirrored.
        Area: float
    }

/// Where a beam starts, as fractions of the box's sides, and the unit vector along which it looks.
[<Struct>]
type internal Aim = { From: Triple; Towards: Triple }

/// Beams of light from observers in a box, followed backwards in time. A beam is five rays: its centre, and two pairs at the angle β
/// on either side of that. A ray is a particle with no mass, whose covector q points the way that the observer looks.
/// It goes from process to process as any particle does, but every process knows the places of all.
[<Sealed>]
type internal Beams(mesh: Mesh, border: Border, aims: Aim[], beam: float) =
    let box, layer, complex, count = mesh.Box.Value, mesh.Layer.Value, mesh.Complex, 5 * aims.Length
    let lists, cells = CellLists border, border.Stars.Subdomain.Cells
    let sides = { X = 2.0 * float box.X; Y = 2.0 * float box.Y; Z = 2.0 * float box.Z }

    /// Each ray's place in half cubes, counted on from the observer's and never wrapped round the box.
    let places = Array.zeroCreate<Triple> count

    let inHalfCubes (x: Triple) = { X = x.X * sides.X; Y = x.Y * sides.Y; Z = x.Z * sides.Z }
    let placeOf (ray: Particle) = inHalfCubes (Flow.position layer complex ray)

    let nearest (gap: Triple) =
        let inline wrapped (x: float) (side: float) = x - side * Math.Round(x / side)
        { X = wrapped gap.X sides.X; Y = wrapped gap.Y sides.Y; Z = wrapped gap.Z sides.Z }

    /// The barycentric coordinates of a point in a cell.
    let weightsIn (cell: int) (point: Triple) =
        let x = (Boxes.axesOf cell).Coordinates(nearest (point.Plus(-1.0, Flow.firstCorner layer complex cell)))
        [| 1.0 - x.X - x.Y - x.Z; x.X; x.Y; x.Z |]

    /// The direction of one of a beam's rays.
    static member Direction(centre: Triple, beam: float, ray: int) : Triple =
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

    /// How many are traced together, in a box of some cells.
    static member Batch(cells: float) : int = max 4096 (int (cells / 16.0))

    member _.Lines: WorldLines = lists.Lines

    /// Sends the rays off. An observer's axes are those of the symmetric square root of its cell's metric. With v its 4-velocity in those axes and
    /// γ = √(1 + v²), the ray towards n has q = n + v (n·v/(1 + γ) − 1).
    member _.Launch(squared: float[], velocity: Particle -> Triple) : unit =
        places |> Array.iteri (fun ray _ -> places[ray] <- inHalfCubes aims[ray / 5].From)

        let observers =
            [|
                for point, own in Array.init count id |> Array.groupBy (Array.get places) ->
                    cells.IndexOf(fst (cells.Lowest(fun cell -> -(Array.min (weightsIn cell point))))), point, own
            |]

        let launch (rays: Particles) (cell: int, point: Triple, own: int[]) =
            // On a face, a coordinate can be negative by rounding.
            let weights, axes, first = weightsIn cell point |> Array.map (max 0.0), Boxes.axesOf cell, rays.Count cell

            for ray in own do
                rays.Add(cell, ray, 0.0, weights) |> ignore

            let inverse = Flow.inverseMetric complex squared cell |> axes.Transform
            let v = inverse.OverRoot(inverse.Times(velocity (rays.At(cell, first))))

            Chunks.each own.Length (fun index ->
                let n = Beams.Direction(aims[own[index] / 5].Towards, beam, own[index] % 5)
                let q = inverse.OverRoot(n.Plus(n.Dot v / (1.0 + sqrt (1.0 + v.Dot v)) - 1.0, v))
                Flow.push (rays.At(cell, first + index)) (axes.AtCorners q))

        lists.Replace(fun rays ->
            observers |> Array.filter (fun (cell, _, _) -> cells.Owns cell) |> Array.iter (launch rays))

    /// Notes where the rays have come to. None may have gone half way round the box since the last time.
    member _.Unwrap() : unit =
        let wrapped = lists.Gather(1, placeOf)

        Chunks.each count (fun ray ->
            places[ray] <- places[ray].Plus(1.0, nearest (wrapped[ray].Plus(-1.0, places[ray]))))

    /// How far a beam's centre is from its observer, in sides of the box, along the axis on which that is most.
    member _.Crossings(index: int) : float =
        let x, position = places[5 * index], aims[index].From

        max
            (abs (x.X / sides.X - position.X))
            (max (abs (x.Y / sides.Y - position.Y)) (abs (x.Z / sides.Z - position.Z)))

    /// With e the centre's unit direction, d_A = √|volume(across, up, e)| / (2 sin β).
    member private _.Section(ray: Particle, squared: float[]) : Section =
        let centre, axes = ray.Number, Boxes.axesOf ray.Cell
        let inverse, q = Flow.inverseMetric complex squared ray.Cell |> axes.Transform, axes.Covector ray.Covector
        let heading = inverse.Times q
        let energy = sqrt (q.Dot heading)

        let across, up =
            places[centre + 1].Plus(-1.0, places[centre + 2]), places[centre + 3].Plus(-1.0, places[centre + 4])

        let area = across.Cross(up).Dot heading / (energy * sqrt inverse.Determinant)

        { Distance = sqrt (abs area) / (2.0 * sin beam); Across = across; Up = up; Area = area }

    /// The beams on a level slice.
    member this.Sections(squared: float[]) : Section[] = lists.Gather(5, (fun ray -> this.Section(ray, squared)))

    /// Their centres on any slice of a slab.
    member _.Samples(frame: SlabFrame, clocks: float[], squared: float[]) : Sample[] =
        lists.Gather(5, (fun ray -> frame.Sample(clocks, squared, ray, Flow.position layer complex ray)))

    /// A function that writes the rays of all the processes.
    member _.Saver() : BinaryWriter -> unit =
        let saved = cells.Peers.Gather(CheckpointBytes.bytesOf lists.Listed.Save)

        fun writer ->
            writer.Write cells.Peers.Count
            writer.Write saved
            CheckpointBytes.writeNumbers writer places

    member _.Load(reader: BinaryReader) : unit =
        lists.Replace(fun rays ->
            for _ in 1 .. reader.ReadInt32() do
                rays.Load reader)

        CheckpointBytes.readInto reader places
