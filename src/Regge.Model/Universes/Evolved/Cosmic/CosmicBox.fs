namespace Regge.Universes.Evolved

open System
open Regge

/// A cosmology with every default resolved, and its smooth, flat universe in the box's units:
///
///     H² = H₀² (Ω_m/a³ + 1 − Ω_m),     Λ = 3H₀² (1 − Ω_m),     a = 1/(1 + z).
[<Sealed>]
type internal CosmicBox(cosmology: Cosmology, given: Box | null) =
    let matter, start = cosmology.OmegaMatter, cosmology.StartRedshift
    let today, vacuum = cosmology.LengthUnit * 100.0 / Cosmology.SpeedUnit, 1.0 - matter
    let power, redshifts = lazy (LinearPower cosmology), Seq.toArray cosmology.RowRedshifts
    let box = defaultArg (Option.ofObj given) (Box 16)
    let ageAt = FlrwHistory.flatAge (today, matter)

    member _.Cosmology: Cosmology = cosmology
    member _.Box: Box = box

    /// The cubes along a side.
    member _.Cubes: int = box.X

    /// Today's linear spectrum. The cosmology must be valid.
    member _.Power: LinearPower = power.Value

    member val Growth: LinearGrowth = LinearGrowth matter
    member _.Start: float = start

    /// Those of the rows, from the start on.
    member _.Redshifts: float[] = redshifts

    member _.Lambda: float = 3.0 * today * today * vacuum

    /// The mass in the box.
    member _.Mass: float = 3.0 * today * today * matter * pown (1.0 + start) 3 / (8.0 * Math.PI)

    member _.Hubble(z: float) : float = today * sqrt (matter * pown (1.0 + z) 3 + vacuum)

    /// The box's side, which is 1 at the start.
    member _.Side(z: float) : float = (1.0 + start) / (1.0 + z)

    /// The side over the Hubble length.
    member this.SideOverHubbleLength(z: float) : float = this.Hubble z * this.Side z

    /// H l, where l is a cube's side.
    member this.CubeOverHubbleLength(z: float) : float = this.SideOverHubbleLength z / float box.X

    /// The time since the start.
    member _.Time(z: float) : float = ageAt z - ageAt start

    /// At a row's time, this is exactly the redshift that was asked for.
    member this.Redshift(time: float) : float =
        redshifts
        |> Array.tryFind (fun z -> this.Time z = time)
        |> Option.defaultWith (fun () -> FlrwHistory.flatRedshift (today, matter) (time + ageAt start))

    /// G, the growth of a wave that starts at rest.
    member this.GrowthFromRest(z: float) : float = fst (this.Growth.FromRest(start, z))

    /// The same box from another redshift.
    member _.StartingAt(redshift: float) : CosmicBox = CosmicBox(cosmology.StartingAt redshift, box)
