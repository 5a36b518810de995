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
        /// How many times it has crossed the box.
        Crossings: float
    }

/// What is kept of a beam from one level slice to the next. It holds only doubles, as a checkpoint stores its bytes.
[<Struct>]
type internal BeamTrack =
    {
        Time: float
        Section: Section
        Focused: float
        Crossings: float
        /// How many of the redshifts it has reached.
        Reached: float
    }

/// Finds where each beam reaches each of some ascending redshifts. Beams are measured only on level slices. Between two of those, the
/// ratios of 1 + z and of the distance to the smooth universe's change slowly, and it is they that are interpolated.
[<Sealed>]
type internal Sightings(count: int, redshifts: float[], smooth: SmoothPast) =
    let found = Array.zeroCreate<Sighting>(count * redshifts.Length)
    let tracks = Array.create count { Unchecked.defaultof<BeamTrack> with Time = smooth.Now }

    /// A focus along a line mirrors the beam's section, and a focus in a point turns it by half a turn.
    let passesFocus (before: Section) (after: Section) =
        before.Area * after.Area < 0.0
        || (before.Across.Dot after.Across < 0.0 && before.Up.Dot after.Up < 0.0)

    member _.Redshifts: float[] = redshifts
    member _.Reached(beam: int) : int = int tracks[beam].Reached
    member _.At(beam: int, stop: int) : Sighting = found[beam * redshifts.Length + stop]
    member _.AreComplete: bool = tracks |> Array.forall (fun track -> int track.Reached = redshifts.Length)

    /// Takes in a beam on the next level slice into the past.
    member _.Add(beam: int, time: float, section: Section, crossings: float) : unit =
        let last, isFirst = tracks[beam], tracks[beam].Time = smooth.Now
        let focused = if passesFocus last.Section section then 1.0 else last.Focused

        let between (later: float) (earlier: float) (t: float) =
            Double.Lerp(later, earlier, (last.Time - t) / (last.Time - time))

        // At the observer z is 0, and both distances are 0 too.
        let stretches =
            between
                (if isFirst then 1.0 else last.Section.Stretch / smooth.Stretch last.Time)
                (section.Stretch / smooth.Stretch time)

        let ratio = section.Distance / smooth.Distance time
        let ratios = between (if isFirst then ratio else last.Section.Distance / smooth.Distance last.Time) ratio
        let mutable stop = int last.Reached

        while stop < redshifts.Length && stretches time * smooth.Stretch time >= 1.0 + redshifts[stop] do
            let wanted = 1.0 + redshifts[stop]
            let excess (t: float) = stretches t * smooth.Stretch t - wanted
            let t = if excess last.Time < 0.0 then Roots.between excess time last.Time else last.Time

            found[beam * redshifts.Length + stop] <-
                {
                    Lookback = smooth.Now - t
                    Distance = ratios t * smooth.Distance t
                    Focused = focused
                    Crossings = between last.Crossings crossings t
                }

            stop <- stop + 1

        tracks[beam] <-
            {
                Time = time
                Section = section
                Focused = focused
                Crossings = crossings
                Reached = float stop
            }

    member _.Save(writer: BinaryWriter) : unit =
        CheckpointBytes.writeNumbers writer found
        CheckpointBytes.writeNumbers writer tracks

    member _.Load(reader: BinaryReader) : unit =
        CheckpointBytes.readInto reader found
        CheckpointBytes.readInto reader tracks
