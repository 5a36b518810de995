namespace Regge.Optics

open Regge
open Regge.Numerics
open Regge.Universes.Evolved

/// All that the observers of a box have seen. Their beams are numbered by observer, and then by direction.
[<NoComparison; NoEquality>]
type internal Survey =
    {
        Setup: Setup
        Observer: BoxObserver
        Positions: Triple[]
        Directions: Triple[]
        /// β.
        Beam: float
        /// The longest edge on the observers' slice, and the largest H l along the rays.
        Cube: float
        CellSize: float
        /// The length of half a cube on that slice, by its volume.
        HalfCube: float
        Smooth: LightCone
        Sightings: Sightings
    }

    member this.Beams: int = this.Positions.Length * this.Directions.Length
    member this.Hubble: float = this.Smooth.Hubble this.Smooth.Now

    /// The smooth universe's Ω_Λ at the observers.
    member this.Vacuum: float = this.Setup.Scenario.Lambda / (3.0 * this.Hubble * this.Hubble)

    /// A Hubble rate of 1 as results give it, which is in km/s/Mpc with a cosmology.
    member this.RateUnit: float =
        this.Setup.Cosmic
        |> Option.fold (fun _ box -> Cosmology.SpeedUnit * box.Cosmology.ReducedHubble / box.Cosmology.LengthUnit) 1.0

    /// Each direction and redshift in which an observer has a sighting.
    member this.SeenBy(observer: int) : seq<int * int * Sighting> =
        seq {
            for ray in 0 .. this.Directions.Length - 1 do
                let beam = observer * this.Directions.Length + ray

                for stop in 0 .. this.Sightings.Reached beam - 1 -> ray, stop, this.Sightings.At(beam, stop)
        }

    /// An astronomer would leave out a source whose beam has passed a focus.
    member this.Sources(observer: int) : HubbleFit.Source[] =
        [|
            for ray, stop, found in this.SeenBy observer do
                if found.Focused = 0.0 && found.Distance > 0.0 then
                    {
                        Direction = this.Directions[ray]
                        Redshift = this.Sightings.Redshifts[stop]
                        Distance = found.Distance
                    }
        |]

    /// How many of an observer's beams have passed a focus.
    member this.Focused(observer: int) : int =
        this.SeenBy observer
        |> Seq.filter (fun (_, _, found) -> found.Focused > 0.0)
        |> Seq.distinctBy (fun (ray, _, _) -> ray)
        |> Seq.length
