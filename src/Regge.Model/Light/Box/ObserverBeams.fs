namespace Regge.Optics

open System.IO
open Regge
open Regge.Numerics
open Regge.Universes.Evolved

/// All the beams of one observer on a stepper's slice, and what they have seen so far.
[<Sealed>]
type internal ObserverBeams(universe: Universe, observer: BoxObserver, last: Stepper, smooth: LightCone) =
    let redshifts, directions = observer.Redshifts |> Seq.sort |> Seq.toArray, Viewing.directions observer
    let position = { X = observer.Position[0]; Y = observer.Position[1]; Z = observer.Position[2] }
    let earliest = defaultArg (smooth.TimeOf(Array.last redshifts)) 0.0

    /// The largest H l along the rays.
    let cellSize =
        [ smooth.Now; earliest ]
        |> List.map (fun time -> abs (smooth.Hubble time) * last.Level.Longest / smooth.Stretch time)
        |> List.max

    let beam = observer.Beam.GetValueOrDefault(Viewing.usualBeam cellSize)

    let batch, sightings =
        Beams.Batch(float universe.Subdomain.Cells.Total), Sightings(directions.Length, redshifts, smooth)

    let batches =
        directions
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
    member _.Launch(flow: MatterFlow) : unit = batches |> Array.iter _.Launch(position, last.Current.Squared, flow)

    /// Takes the redshifts on a slice within a slab.
    member _.Sample(frame: SlabFrame, clocks: float[], squared: float[]) : unit =
        eachBeam _.Samples(frame, clocks, squared) (fun _ _ i found -> sightings.Add(i, found))

    /// See Beams.Unwrap.
    member _.Unwrap() : unit = batches |> Array.iter _.Unwrap()

    /// Takes the distances on a level slice.
    member _.Measure(time: float, squared: float[]) : unit =
        eachBeam _.Sections(squared) (fun beams own i section ->
            sightings.Add(i, time, section, beams.Crossings(own, position)))

    member _.Saver() : BinaryWriter -> unit =
        let savers = batches |> Array.map _.Saver()

        fun writer ->
            savers |> Array.iter (fun save -> save writer)
            sightings.Save writer

    member _.Load(reader: BinaryReader) : unit =
        batches |> Array.iter _.Load(reader)
        sightings.Load reader

    /// Adds the sky, its numbers and its warnings to a solution.
    member _.AddTo(solution: Solution) : Solution =
        let cosmology = Option.ofObj universe.Scenario.Cosmology

        { solution with
            Layout = SkyResult.layout cosmology.IsSome solution.Layout
            BoxSky = Some(SkyResult.sky observer cosmology directions smooth sightings)
            Diagnostics = solution.Diagnostics @ SkyResult.numbers universe.Scenario (directions, beam) smooth sightings
            Warnings =
                solution.Warnings
                @ Viewing.wrapped observer cosmology
                @ Viewing.narrowBeam beam cellSize
                @ SkyResult.warnings directions.Length (last.Level.Longest, smooth) sightings
        }
