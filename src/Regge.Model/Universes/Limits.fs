namespace Regge

/// The ranges within which a scenario is accepted.
[<RequireQualifiedAccess>]
module Limits =
    /// The most rows.
    let Samples: int = 1_000_000

    /// The most cells after subdivision, except in an evolved box.
    let Cells: int = 40_000_000

    /// The most cubes of an evolved box, whose edges are numbered in 31 bits. That allows 534³.
    let BoxCubes: int = System.Int32.MaxValue / 14

    /// The most cubes of it that one process can hold, as the stars name their cells in 26 bits. That allows 176³.
    let LayerCubes: int = (1 <<< 26) / 12

    /// The most particles along a side of a cosmological box. Their numbers are counted in 31 bits.
    let ParticlesAlong: int = 1024

    /// The most points along an axis of a given metric.
    let MetricPoints: int = 1024

    /// The most sets of masses.
    let MassSets: int = 1000

    /// The most balls in a set.
    let Balls: int = 10_000

    /// The most modes in a set of dust.
    let Modes: int = 10_000

    /// The most steps of an evolution.
    let Steps: int = 10_000_000

    /// The most edges at a vertex of an evolved mesh.
    let Spokes: int = 300

    /// A mass, length or rate is at most this and, unless zero, at least its reciprocal. For Λ, square it.
    let Magnitude: float = 1e30

    /// The most observers in a box.
    let Observers: int = 10_000

    /// The most rays of an observer, or of several together.
    let Rays: int = 1_000_000

    /// The most rays times look-back times.
    let RayRows: int = 10_000_000

    /// The most walls that all the rays together are expected to cross.
    let Crossings: float = 1e10
