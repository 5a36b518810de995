namespace Regge.Optics

open System
open System.IO
open Regge.Numerics
open Regge.Universes

/// A beam where it first has one of the observer's redshifts.
[<Struct>]
type internal Sighting =
    {
        Lookback: float
        Distance: float
        /// 1 if the beam has passed through a focus, and otherwise 0.
        Focused: float
        /// How far it has come, in sides of the box.
        Crossings: float
    }

/// What is kept of a beam as it goes back. It holds only doubles, as a checkpoint stores its bytes.
[<Struct>]
type internal BeamTrack =
    {
        /// The time of its last sample, and its 1 + z there over the smooth universe's.
        Sampled: float
        Stretch: float
        /// How many of the redshifts it has passed by then.
        Passed: float
        /// The time of the last level slice, and the beam on that.
        Time: float
        Section: Section
        Focused: float
        Crossings: float
        /// How many of the redshifts have their distance.
        Reached: float
    }

/// Finds where each beam first reaches each of some ascending redshifts. The matter's velocity changes from cell to cell, so the redshift
/// is sampled after every move. The distance is a double integral along the beam. Its ratio to the smooth universe's changes slowly,
/// and is interpolated between level slices.
[<Sealed>]
type internal Sightings(count: int, redshifts: float[], smooth: LightCone) =
    let found = Array.zeroCreate<Sighting>(count * redshifts.Length)

    let tracks =
        Array.create
            count
            { Unchecked.defaultof<BeamTrack> with
                Sampled = smooth.Now
                Stretch = 1.0
                Time = smooth.Now
            }

    /// A focus along a line mirrors the beam's section, and a focus in a point turns it by half a turn.
    let passesFocus (before: Section) (after: Section) =
        before.Area * after.Area < 0.0
        || (before.Across.Dot after.Across < 0.0 && before.Up.Dot after.Up < 0.0)

    member _.Redshifts: float[] = redshifts
    member _.Reached(beam: int) : int = int tracks[beam].Reached
    member _.At(beam: int, stop: int) : Sighting = found[beam * redshifts.Length + stop]
    member _.AreComplete: bool = tracks |> Array.forall (fun track -> int track.Reached = redshifts.Length)

    /// Takes in a beam's next sample into the past.
    member _.Add(beam: int, sample: Sample) : unit =
        let last = tracks[beam]

        if sample.Time < last.Sampled && int last.Passed < redshifts.Length then
            let ratio = sample.Stretch / smooth.Stretch sample.Time
            let mutable stop = int last.Passed

            while stop < redshifts.Length && sample.Stretch >= 1.0 + redshifts[stop] do
                let wanted = 1.0 + redshifts[stop]

                let excess (t: float) =
                    Double.Lerp(last.Stretch, ratio, (last.Sampled - t) / (last.Sampled - sample.Time))
                    * smooth.Stretch t
                    - wanted

                let t =
                    if excess last.Sampled >= 0.0 then last.Sampled
                    elif excess sample.Time <= 0.0 then sample.Time
                    else Roots.between excess sample.Time last.Sampled

                found[beam * redshifts.Length + stop] <-
                    { Unchecked.defaultof<Sighting> with Lookback = smooth.Now - t }

                stop <- stop + 1

            tracks[beam] <- { last with Sampled = sample.Time; Stretch = ratio; Passed = float stop }

    /// Takes in a beam on the next level slice into the past, after its samples until then.
    member _.Add(beam: int, time: float, section: Section, crossings: float) : unit =
        let last, ratio = tracks[beam], section.Distance / smooth.Distance time
        let focused = if passesFocus last.Section section then 1.0 else last.Focused

        // At the observer both distances are 0.
        let lastRatio =
            if last.Time = smooth.Now then
                ratio
            else
                last.Section.Distance / smooth.Distance last.Time

        for index in beam * redshifts.Length + int last.Reached .. beam * redshifts.Length + int last.Passed - 1 do
            let t = smooth.Now - found[index].Lookback
            let part = (last.Time - t) / (last.Time - time)

            found[index] <-
                { found[index] with
                    Distance = Double.Lerp(lastRatio, ratio, part) * smooth.Distance t
                    Focused = focused
                    Crossings = Double.Lerp(last.Crossings, crossings, part)
                }

        tracks[beam] <-
            { last with
                Time = time
                Section = section
                Focused = focused
                Crossings = crossings
                Reached = last.Passed
            }

    member _.Save(writer: BinaryWriter) : unit =
        CheckpointBytes.writeNumbers writer found
        CheckpointBytes.writeNumbers writer tracks

    member _.Load(reader: BinaryReader) : unit =
        CheckpointBytes.readInto reader found
        CheckpointBytes.readInto reader tracks
