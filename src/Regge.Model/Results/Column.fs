namespace Regge

/// The powers of length and of time in a quantity. With G = c = 1 only their sum matters; each matters for Mpc and Gyr.
[<Struct>]
type Dimension(length: int, time: int) =
    member _.Length: int = length
    member _.Time: int = time

    /// Multiplying every mass of a universe by k multiplies the quantity by k to this power.
    member _.Power: int = length + time

    static member internal Number: Dimension = Dimension(0, 0)
    static member internal OfLength: Dimension = Dimension(1, 0)
    static member internal Speed: Dimension = Dimension(1, -1)

/// What reversing time does to a quantity.
[<RequireQualifiedAccess>]
type Parity =
    /// It stays, as a length does.
    | Even
    /// It changes sign, as a rate does.
    | Odd

/// A column of a history.
[<Sealed>]
type Column
    internal
    (name: string, label: string, dimension: Dimension, parity: Parity, ?infiniteAt: Ending, ?unresolvedAt: Ending) =

    /// The name in rows and files, such as "volume_dot".
    member _.Name: string = name

    /// Words and a symbol for an axis or a legend.
    member _.Label: string = label

    member _.Dimension: Dimension = dimension
    member _.Parity: Parity = parity

    /// The ending at which the value may be infinite.
    member internal _.InfiniteAt: Ending option = infiniteAt

    /// The ending at which the true value is infinite, and the computed one is merely large.
    member internal _.UnresolvedAt: Ending option = unresolvedAt

    override _.ToString() : string = name

    /// t, which every history and counterpart has.
    static member val Time: Column = Column("t", "time t", Dimension(0, 1), Parity.Odd)

    /// The volume of space, or of a cell of an unbounded lattice. Every history and counterpart has it.
    static member val Volume: Column = Column("volume", "volume U", Dimension(3, 0), Parity.Even)

    /// dU/dt, which every history and counterpart has.
    static member val VolumeRate: Column =
        Column("volume_dot", "dU/dt", Dimension(3, -1), Parity.Odd, unresolvedAt = Ending.DegenerateCell)

/// Columns that several models have, and ways to declare the others.
module internal Columns =
    let length (name: string) (label: string) : Column = Column(name, label, Dimension.OfLength, Parity.Even)
    let speed (name: string) (label: string) : Column = Column(name, label, Dimension.Speed, Parity.Odd)
    let number (name: string) (label: string) : Column = Column(name, label, Dimension.Number, Parity.Even)

    let hubble: Column = Column("hubble", "Hubble rate H", Dimension(0, -1), Parity.Odd, infiniteAt = Ending.BigBang)
    let shortest: Column = length "l_min" "shortest edge"
    let longest: Column = length "l_max" "longest edge"
