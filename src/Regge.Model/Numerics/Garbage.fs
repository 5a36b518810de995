/// Work on many particles goes in stages, each of which drops arrays as large as those that it keeps. Left to itself, the collector would let several
/// stages' worth pile up, which is a third of a run's memory. Nothing here changes a result.
module internal Regge.Numerics.Garbage

open System

/// Collects it before a stage that has so many items, if they are many and there is some.
let beforeStage (items: int) : unit =
    if
        items >= 400_000
        && GC.GetTotalMemory false > GC.GetGCMemoryInfo(GCKind.FullBlocking).PromotedBytes + 16_000_000L
    then
        GC.Collect()
