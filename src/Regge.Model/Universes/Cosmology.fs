namespace Regge

open System
open System.Collections.Generic

/// The sizes of a cosmological box's modes. Their phases are random either way.
[<RequireQualifiedAccess>]
type Amplitudes =
    /// Random, as in a Gaussian field.
    | Gaussian
    /// Each has exactly the spectrum's power, which takes most of the cosmic variance out of a small box.
    | Fixed

/// Whether a seed's modes are negated. Two boxes that differ only in this are a pair (Angulo and Pontzen, arXiv:1603.05253).
[<RequireQualifiedAccess>]
type Phases =
    | Normal
    | Inverted

/// Today's linear power spectrum of matter, as a table. It is read along straight lines in log k and log P.
[<Sealed>]
type Spectrum(k: IReadOnlyList<float>, power: IReadOnlyList<float>) =
    /// Ascending wave numbers, in h/Mpc.
    member _.K: IReadOnlyList<float> = k

    /// P at each, in (Mpc/h)³.
    member _.Power: IReadOnlyList<float> = power

/// A box of dust and Λ that is flat on average, and starts from a power spectrum. Its unit of length and time is its side on the
/// first slice.
[<Sealed>]
type Cosmology() =
    let mutable start: float option = None

    /// The comoving side, in Mpc/h.
    member val Size: float = 500.0 with get, set

    /// Ω_m today. Λ makes up the rest.
    member val OmegaMatter: float = 0.31 with get, set

    /// h, which is H₀ over 100 km/s/Mpc.
    member val ReducedHubble: float = 0.68 with get, set

    /// Null for the fit of Eisenstein and Hu (astro-ph/9709112).
    member val Spectrum: Spectrum | null = null with get, set

    /// Ω_b, for the fit.
    member val OmegaBaryon: float = 0.049 with get, set

    /// n_s, for the fit.
    member val SpectralIndex: float = 0.965 with get, set

    /// The spectrum is scaled to this σ₈. By default the fit has 0.81, and a table keeps its own.
    member val Sigma8: Nullable<float> = Nullable() with get, set

    /// A seed gives the same modes on every mesh that can hold them.
    member val Seed: int = 1 with get, set

    member val Amplitudes: Amplitudes = Amplitudes.Gaussian with get, set

    member val Phases: Phases = Phases.Normal with get, set

    /// In h/Mpc. Every mode above this wave number is 0, so that finer meshes hold the same universe. σ₈ is still that of the whole spectrum.
    member val KMax: Nullable<float> = Nullable() with get, set

    /// N, for N³ equal particles that start from second-order Lagrangian theory, and feel Newton's force below the mesh. It must be even.
    /// Without it each cell has one particle, which starts at rest.
    member val Particles: Nullable<int> = Nullable() with get, set

    /// Particles that take the place of Particles and of the spectrum. Size, StartRedshift and OmegaMatter must be theirs.
    member val InitialConditions: IInitialConditions | null = null with get, set

    /// Particles; or else N for initial conditions with one, two or four grids of N³, and about the cube root of any other count.
    member this.ParticlesAlong: Nullable<int> =
        match this.InitialConditions with
        | null -> this.Particles
        | given -> Nullable(Cosmology.GridSide given.Count / 2 * 2)

    /// N for one, two or four grids of N³ particles, and otherwise the whole part of the cube root.
    static member internal GridSide(count: int) : int =
        let along (grids: int) = Math.Cbrt(float count / float grids + 0.5) |> int
        along (defaultArg ([ 2; 4 ] |> List.tryFind (fun grids -> grids * pown (along grids) 3 = count)) 1)

    /// By default 24 with Particles, and otherwise 99.
    member this.StartRedshift
        with get (): float = defaultArg start (if this.Particles.HasValue then 24.0 else 99.0)
        and set (v: float) = start <- Some v

    /// The rows after the first, in any order. By default they are those of 19, 9, 4, 2, 1, 0.5 and 0 that come after the start.
    member val Redshifts: IReadOnlyList<float> | null = null with get, set

    /// The redshift of every row, from the start on.
    member this.RowRedshifts: IReadOnlyList<float> =
        match this.Redshifts with
        | null -> [| 19.0; 9.0; 4.0; 2.0; 1.0; 0.5; 0.0 |] |> Array.filter (fun z -> z < this.StartRedshift)
        | given -> given |> Seq.sortDescending |> Seq.toArray
        |> Array.append [| this.StartRedshift |]
        :> IReadOnlyList<float>

    /// A length of 1, in Mpc/h.
    member this.LengthUnit: float = this.Size / (1.0 + this.StartRedshift)

    /// A mass of 1, in M☉/h.
    member this.MassUnit: float = this.LengthUnit / Units(1.0).Megaparsecs

    /// The same without h, in Mpc and Gyr.
    member this.Units: Units = Units(this.MassUnit / this.ReducedHubble)

    /// A speed of 1, in km/s.
    static member SpeedUnit: float = 299_792.458

    member internal this.With(change: Cosmology -> unit) : Cosmology =
        let other = this.MemberwiseClone() :?> Cosmology
        other.StartRedshift <- this.StartRedshift
        change other
        other
