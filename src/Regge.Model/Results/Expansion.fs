namespace Regge

/// The edge length and its first two derivatives.
[<Struct>]
type internal Motion = { Length: float; Rate: float; Acceleration: float }

/// A regular history at any time, and not only on its rows.
[<NoComparison; NoEquality>]
type internal Expansion =
    {
        Lattice: Lattice
        /// The total mass; per cell on an unbounded lattice.
        Mass: float
        Lambda: float
        Kind: HistoryKind
        /// The ranges of t in which the struts are time-like, in order.
        TimeLike: (float * float) list
        /// The time of the last row.
        End: float
        At: float -> Motion
    }
