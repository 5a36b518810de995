namespace Regge

/// How a universe evolves.
[<RequireQualifiedAccess>]
type HistoryKind =
    /// It is largest at time symmetry or, if it has none, between its ends.
    | Recollapsing
    /// It is smallest there.
    | Bouncing
    /// It grows from its first row to its last.
    | Expanding
    /// It shrinks from its first row to its last.
    | Contracting
    /// Its volume does not change.
    | Static

    override this.ToString() : string =
        match this with
        | Recollapsing -> "recollapsing"
        | Bouncing -> "bouncing"
        | Expanding -> "expanding"
        | Contracting -> "contracting"
        | Static -> "static"

/// Why a history starts or ends where it does.
[<RequireQualifiedAccess>]
type Ending =
    /// A vertex moves at the speed of light.
    | NullStruts
    /// The dihedral angle, or on an empty open lattice the edge length, is zero.
    | BigBang
    /// The acceleration diverges and the solution cannot be continued in time.
    | Fold
    /// The longest edge has reached the scenario's cap.
    | MaxLength
    /// The Hubble rate has reached the scenario's cap.
    | MaxHubble
    /// A cell's volume has reached zero.
    | DegenerateCell
    /// The lattice is at rest.
    | TimeSymmetry
    /// The time has reached the scenario's cap.
    | MaxTime
    /// The mesh is too distorted for the evolution to be trusted further.
    | Sheared
    /// A tent move has no solution.
    | NoMove
    /// The history starts from given data, at t = 0.
    | FirstSlice
    /// No lapse keeps the expansion even, or time all but stops in a heavy lump.
    | NoLapse

    override this.ToString() : string =
        match this with
        | NullStruts -> "null-struts"
        | BigBang -> "big-bang"
        | Fold -> "fold"
        | MaxLength -> "max-length"
        | MaxHubble -> "max-hubble"
        | DegenerateCell -> "degenerate-cell"
        | TimeSymmetry -> "time-symmetry"
        | MaxTime -> "max-time"
        | Sheared -> "sheared"
        | NoMove -> "no-move"
        | FirstSlice -> "first-slice"
        | NoLapse -> "no-lapse"
