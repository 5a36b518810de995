namespace Regge

open System
open System.Collections.Generic

/// The power of the density in one shell of wave numbers, on one row.
[<Sealed>]
type PowerShell
    internal
    (redshift: float, k: float, modes: int, power: float, linear: float, comoving: float option, isResolved: bool) =
    member _.Redshift: float = redshift

    /// The mean wave number of its modes, in h/Mpc.
    member _.K: float = k

    /// How many modes it has, counting k and −k as one.
    member _.Modes: int = modes

    /// In (Mpc/h)³.
    member _.Power: float = power

    /// What linear theory makes of the same modes. So the ratio of the two has no cosmic variance.
    member _.Linear: float = linear

    /// With Cosmology.Particles, the given spectrum's own power for the same modes, which is Newton's linear theory. Linear is then
    /// relativity's on these slices, and is higher near the horizon. Otherwise null.
    member _.Comoving: Nullable<float> = Option.toNullable comoving

    /// Whether the run still follows it on this row, so that its power is expected to be right to about 6%.
    member _.IsResolved: bool = isResolved

/// How far a box is from the smooth universe on one row. Each number is a ratio to the smooth value, less 1.
[<Sealed>]
type Departure internal (redshift: float, own: float * float, even: float * float) =
    member _.Redshift: float = redshift
    member _.Volume: float = fst own
    member _.Hubble: float = snd own

    /// The same for even dust in cells of the same size, with the same steps. That is the lattice's error, so only the
    /// difference from it can be backreaction.
    member _.EvenVolume: float = fst even

    member _.EvenHubble: float = snd even

/// What a cosmological box gives beside its rows.
[<Sealed>]
type Cosmos
    internal (sigma8: float, power: PowerShell[], departures: Departure[], linearSpeed: float, settled: float option) =
    /// σ₈ of the linear spectrum that was used. For initial conditions it is that with which the built-in spectrum best fits the first row.
    member _.Sigma8: float = sigma8

    /// The root-mean-square peculiar speed on the last row by linear theory for the whole spectrum, over c. The box has only some of its modes.
    member _.LinearSpeed: float = linearSpeed

    /// The redshift of the first row that has reached the growing mode, to 10% in power and in speed; null if none has.
    member _.SettledRedshift: Nullable<float> = Option.toNullable settled

    /// In the order of row, and then of wave number.
    member _.Power: IReadOnlyList<PowerShell> = power

    /// One for each row, as far as the even dust could be followed.
    member _.Departures: IReadOnlyList<Departure> = departures
