namespace Regge.Universes.Evolved

/// The equal steps from one level slice to the next, and the time of that.
[<Struct>]
type internal Slab =
    {
        Steps: float
        Step: float
        Finish: float
    }

    member this.Rounds: float = this.Steps + 1.0
    member this.Span: float = this.Steps * this.Step

/// Where an evolution stands, apart from its slice. It holds only doubles, as a checkpoint stores its bytes.
[<Struct>]
type internal Position =
    {
        Time: float
        /// The last δt; 0 before the first.
        Step: float
        Steps: float
        /// Until this time each slab has one step, as a longer one has failed.
        CarefulUntil: float
        /// The largest residual so far.
        Residual: float
        LongSteps: LongSteps
        /// The longest slab so far, as a part of the time scale.
        LongestSlab: float
    }
