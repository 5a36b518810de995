namespace Regge

/// Astronomical units for a history, given what its mass of 1 is in solar masses.
[<Sealed>]
type Units(solarMasses: float) =
    // The IAU's nominal GM☉ in m³/s², c in m/s, the parsec of 648000/π au, and the Julian year.
    static let solarGM = 1.3271244e20
    static let light = 299_792_458.0
    static let megaparsec = 1e6 * 648_000.0 / System.Math.PI * 149_597_870_700.0
    static let gigayear = 1e9 * 365.25 * 86_400.0

    /// A length of 1, GM/c², in Mpc.
    member _.Megaparsecs: float = solarMasses * solarGM / (light * light) / megaparsec

    /// A time of 1, GM/c³, in Gyr.
    member _.Gigayears: float = solarMasses * solarGM / (light * light * light) / gigayear

    /// A value of 1 with some dimension, in powers of Mpc and Gyr.
    member this.Factor(dimension: Dimension) : float =
        System.Math.Pow(this.Megaparsecs, dimension.Length)
        * System.Math.Pow(this.Gigayears, dimension.Time)
