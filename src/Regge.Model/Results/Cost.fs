namespace Regge

open System
open System.Collections.Generic

/// What a cosmological box will take. It is known before anything is solved.
[<Sealed>]
type Cost
    internal
    (
        cells: float,
        particles: float,
        steps: float,
        memory: float,
        disk: float,
        sigma8: float,
        tableSigma8: float option,
        warnings: Warning list
    ) =
    member _.Cells: float = cells

    member _.Particles: float = particles

    /// The steps of the smooth universe. Dense lumps shorten the step, and so add to them.
    member _.Steps: float = steps

    /// About how many bytes of memory the run needs.
    member _.Memory: float = memory

    /// About how many bytes of disk it needs while it runs. Its finished folder has less than half as many.
    member _.Disk: float = disk

    /// σ₈ of the spectrum that will be used; NaN for initial conditions, which bring none.
    member _.Sigma8: float = sigma8

    /// σ₈ of the table as it was given; null for the built-in spectrum.
    member _.TableSigma8: Nullable<float> = Option.toNullable tableSigma8

    /// What is already doubtful about the start. The history repeats these.
    member _.Warnings: IReadOnlyList<Warning> = warnings

    member internal _.Plus(moreMemory: float, moreDisk: float, more: Warning list) : Cost =
        Cost(cells, particles, steps, memory + moreMemory, disk + moreDisk, sigma8, tableSigma8, warnings @ more)
