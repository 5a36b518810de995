namespace Regge.Optics

open System
open System.IO
open Regge.Numerics
open Regge.Universes
open Regge.Universes.Evolved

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
        /// Those of the source, as in Sample.
        Place: Triple
        Velocity: Triple
    }

/// What is kept of a beam as it goes back. It holds only doubles, as a checkpoint stores its bytes.
[<Struct>]
type internal BeamTrack =
    {
        /// Its last sample, in which 1 + z is over the smooth universe's.
        Sample: Sample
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
type internal Sightings(aims: Aim[], redshifts: float[], smooth: LightCone) =
    let found = Array.zeroCreate<Sighting>(aims.Length * redshifts.Length)

    let tracks =
        aims
        |> Array.map (fun aim ->
            { Unchecked.defaultof<BeamTrack> with
                Sample =
                    {
                        Time = smooth.Now
                        Stretch = 1.0
                        Place = aim.From
                        Velocity = Unchecked.defaultof<Triple>
                    }
                Time = smooth.Now
            })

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
        let track, last = tracks[beam], tracks[beam].Sample

        if sample.Time < last.Time && int track.Passed < redshifts.Length then
            let ratio = sample.Stretch / smooth.Stretch sample.Time
            let mutable stop = int track.Passed

            while stop < redshifts.Length && sample.Stretch >= 1.0 + redshifts[stop] do
                let wanted = 1.0 + redshifts[stop]
                let partAt (t: float) = (last.Time - t) / (last.Time - sample.Time)
                let excess (t: float) = Double.Lerp(last.Stretch, ratio, partAt t) * smooth.Stretch t - wanted

                let t =
                    if excess last.Time >= 0.0 then last.Time
                    elif excess sample.Time <= 0.0 then sample.Time
                    else Roots.between excess sample.Time last.Time

                // Nothing has been sampled at the observer.
                let before = if last.Time = smooth.Now then sample.Velocity else last.Velocity

                found[beam * redshifts.Length + stop] <-
                    { Unchecked.defaultof<Sighting> with
                        Lookback = smooth.Now - t
                        Place =
                            Flow.wrapped (
                                last.Place.Plus(partAt t, FriendsOfFriends.separation last.Place sample.Place)
                            )
                        Velocity = before.Plus(partAt t, sample.Velocity.Plus(-1.0, before))
                    }

                stop <- stop + 1

            tracks[beam] <- { track with Sample = { sample with Stretch = ratio }; Passed = float stop }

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
