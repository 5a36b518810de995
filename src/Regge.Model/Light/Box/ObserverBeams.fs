namespace Regge.Optics

open System.IO
open Regge
open Regge.Numerics
open Regge.Universes.Evolved

/// All the beams of the observers on a stepper's slice, and what they have seen so far.
[<Sealed>]
type internal ObserverBeams(universe: Universe, observer: BoxObserver, last: Stepper, smooth: LightCone) =
    let redshifts, directions = observer.Redshifts |> Seq.sort |> Seq.toArray, Viewing.directions observer
    let positions = Viewing.positions observer

    let aims =
        [|
            for position in positions do
                for direction in directions -> { From = position; Towards = direction }
        |]

    let earliest = defaultArg (smooth.TimeOf(Array.last redshifts)) 0.0

    /// The largest H l along the rays.
    let cellSize =
        [ smooth.Now; earliest ]
        |> List.map (fun time -> abs (smooth.Hubble time) * last.Level.Longest / smooth.Stretch time)
        |> List.max

    let beam = observer.Beam.GetValueOrDefault(Viewing.usualBeam cellSize)

    let batch, sightings = Beams.Batch(float universe.Subdomain.Cells.Total), Sightings(aims, redshifts, smooth)

    let batches =
        aims
        |> Array.chunkBySize batch
        |> Array.map (fun some -> Beams(universe.Mesh, universe.Border, some, beam))

    /// Gives `take` each beam's batch, its index there, its number, and what has been measured of it.
    let eachBeam (measure: Beams -> 'T[]) (take: Beams -> int -> int -> 'T -> unit) =
        for index, beams in Array.indexed batches do
            let found = measure beams
            Chunks.each found.Length (fun i -> take beams i (index * batch + i) found[i])

    /// When the most distant light set out, in the smooth universe.
    member _.Earliest: float = earliest

    member _.AreComplete: bool = sightings.AreComplete
    member _.Lines: WorldLines[] = batches |> Array.map _.Lines

    member _.Launch(flow: MatterFlow) : unit =
        let velocity (place: Particle) =
            if observer.Frame.IsCmb then
                flow.Expansion place
            else
                flow.Expansion(place).Plus(1.0, flow.Peculiar place)

        batches |> Array.iter _.Launch(last.Current.Squared, velocity)

    /// Takes the redshifts on a slice within a slab.
    member _.Sample(frame: SlabFrame, clocks: float[], squared: float[]) : unit =
        eachBeam _.Samples(frame, clocks, squared) (fun _ _ i found -> sightings.Add(i, found))

    /// See Beams.Unwrap.
    member _.Unwrap() : unit = batches |> Array.iter _.Unwrap()

    /// Takes the distances on a level slice.
    member _.Measure(time: float, squared: float[]) : unit =
        eachBeam _.Sections(squared) (fun beams own i section -> sightings.Add(i, time, section, beams.Crossings own))

    member _.Saver() : BinaryWriter -> unit =
        let savers = batches |> Array.map _.Saver()

        fun writer ->
            savers |> Array.iter (fun save -> save writer)
            sightings.Save writer

    member _.Load(reader: BinaryReader) : unit =
        batches |> Array.iter _.Load(reader)
        sightings.Load reader

    member _.Survey: Survey =
        {
            Setup = universe.Setup
            Observer = observer
            Positions = positions
            Directions = directions
            Beam = beam
            Cube = last.Level.Longest
            CellSize = cellSize
            HalfCube = System.Math.Cbrt(last.Level.Volume / universe.Mesh.Box.Value.Cubes) / 2.0
            Smooth = smooth
            Sightings = sightings
        }
