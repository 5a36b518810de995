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
    let hubbleAt (z: float) = today * sqrt (matter * pown (1.0 + z) 3 + vacuum)

    /// For N³ particles, the coarsest mesh of at least 8³ that has H l ≤ 0.06. It is one on which they repeat every half cube, if there is such a one.
    let boxFor (along: int) =
        let needed = hubbleAt start / 0.06

        let fine =
            [
                for n in 4..2 .. Math.Clamp(along, 4, Limits.ParticlesAlong) do
                    if float n >= needed then
                        n
            ]

        let fitting = fine |> List.filter (fun n -> along % (2 * n) = 0)

        [
            fitting |> List.tryFind (fun n -> n >= 8)
            (if along < 16 then List.tryLast fitting else None)
            fine |> List.tryFind (fun n -> n >= 8)
        ]
        |> List.tryPick id
        |> Option.defaultValue (max 4 (along / 2 * 2))

    let particles = Option.ofNullable cosmology.ParticlesAlong
    let box = defaultArg (Option.ofObj given) (Box(particles |> Option.fold (fun _ -> boxFor) 16))
    let ageAt = FlrwHistory.flatAge (today, matter)

    member _.Cosmology: Cosmology = cosmology
    member _.Box: Box = box

    /// The cubes along a side.
    member _.Cubes: int = box.X

    /// N, if there are N³ particles that start from Lagrangian theory, or about so many in initial conditions.
    member _.Particles: int option = particles

    member _.Given: IInitialConditions option = Option.ofObj cosmology.InitialConditions

    /// How many those particles are.
    member this.Count: float option =
        particles
        |> Option.map (fun along -> this.Given |> Option.fold (fun _ -> _.Count >> float) (pown (float along) 3))

    /// The box has the modes with fewer than half so many waves along a side.
    member _.Points: int = defaultArg particles box.X

    /// Today's linear spectrum. The cosmology must be valid.
    member _.Power: LinearPower = power.Value

    member val Growth: LinearGrowth = LinearGrowth matter
    member _.Start: float = start

    /// Those of the rows, from the start on.
    member _.Redshifts: float[] = redshifts

    member _.Lambda: float = 3.0 * today * today * vacuum

    /// The mass in the box.
    member _.Mass: float = 3.0 * today * today * matter * pown (1.0 + start) 3 / (8.0 * Math.PI)

    member _.Hubble(z: float) : float = hubbleAt z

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

    /// How much the density's contrast on slices of even expansion exceeds the comoving one, in linear theory: 1 + 3fℋ²/(k² + 4.5Ωℋ²), where
    /// f = d ln D/d ln a, ℋ is the side over the Hubble length, and k is 2π times the waves along a side. It is a function of those.
    member this.SlicingFactor(z: float) : float -> float =
        let (size, slope), squared, omega =
            this.Growth.Growing z, pown (this.SideOverHubbleLength z) 2, this.Growth.Omega z

        fun waves -> 1.0 + 3.0 * slope / size * squared / (pown (2.0 * Math.PI * waves) 2 + 4.5 * omega * squared)

    /// The same box from another redshift.
    member _.StartingAt(redshift: float) : CosmicBox =
        CosmicBox(cosmology.With(fun other -> other.StartRedshift <- redshift), box)

    /// Initial conditions bring no spectrum. This is the same box with the built-in one, scaled to fit some shells of Newton's linear power on the
    /// first row. Each is given as its k, its modes and its power.
    member this.FittedTo(shells: (float * float * float)[]) : CosmicBox =
        let scaled (sigma8: float) =
            cosmology.With(fun other ->
                other.OmegaBaryon <- min other.OmegaBaryon (0.2 * matter)
                other.Sigma8 <- sigma8)

        let unit, growth = LinearPower(scaled 1.0), fst (this.Growth.Growing start)
        let sum = shells |> Array.sumBy (fun (k, modes, power) -> modes * power / unit.At k)
        let sigma8 = sqrt (sum / (shells |> Array.sumBy (fun (_, modes, _) -> modes))) / growth
        CosmicBox(scaled (max 1e-12 sigma8), box)
