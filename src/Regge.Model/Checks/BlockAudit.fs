/// Measures the blocks of a finite step against the action, at their own duration.
module internal Regge.Checks.BlockAudit

open Regge
open Regge.Geometry
open Regge.Universes.Regular

/// ∂S/∂(m²) over the sizes of its terms, when all the struts m of a block change together, as in Eq. (14). Each diagonal has
/// d² = l₀l₁ + m² by Eq. (12), and so changes with them; it has a probe at each end.
let residual (probes: Probe[]) (first: float) (second: float) (duration: float) : float =
    let slab (next: float) (lapse: float) =
        {
            Base = (fun _ _ -> first * first)
            RhoSquared = (fun _ -> 0.375 * first * first)
            Hubble = (next - first) / (first * lapse)
            Lapse = fun _ -> lapse
        }

    // The earlier slab only completes the stars: it has none of these struts and diagonals.
    let lengths = Probe.Lay(slab first -duration, slab second duration)

    let shares (probe: Probe) =
        [|
            1.0, probe.Strut lengths
            for other in probe.Neighbours do
                0.5, probe.Diagonal(lengths, other)
        |]

    let all =
        probes
        |> Array.Parallel.map (fun probe -> Fault.catch (fun () -> shares probe))
        |> Array.collect (Result.defaultWith Fault.stop)

    abs (all |> Array.sumBy (fun (share, equation) -> share * equation.Sum))
    / (all |> Array.sumBy (fun (share, equation) -> share * equation.Scale))

/// The first block that moves and three later ones, from the part of the history where the struts are time-like. There must be a probe at every vertex.
let run (scenario: RegularScenario) (probes: Probe[]) (options: SolveOptions) : Result<AuditReport, SolveError> =
    let timeLike, equation = scenario.Copy(), Regular.equationOf scenario
    timeLike.Until <- if scenario.Until = Until.BigBang then Until.NullStruts else scenario.Until

    Route.find timeLike equation
    |> Result.bind (fun route ->
        Blocks.follow timeLike equation route System.Int32.MaxValue (SolveOptions(Cancellation = options.Cancellation)))
    |> Result.map (fun blocks ->
        let lengths, duration = blocks.Lengths, blocks.Duration

        let chosen =
            if blocks.Rates.Length = 0 then
                [ 0.0, lengths[0], lengths[0] ]
            else
                [
                    for fraction in 0.0 :: Moments.fractions do
                        let i = int (fraction * float blocks.Rates.Length)

                        // A slice of no size has no cells to measure.
                        if lengths[i] > 0.0 then
                            blocks.Times[i] + duration / 2.0, lengths[i], lengths[i + 1]
                ]
                |> List.distinct

        let measure (index: int) (time: float, first: float, second: float) =
            options.Report(float index / float chosen.Length)
            AuditMoment(time, { Value = residual probes first second duration; Error = 0.0 }, None, None, None, None)

        // The rounding of a length is magnified by l/δt in its rate.
        let threshold = 1e-12 + 4e-16 * Array.max lengths / duration
        AuditReport(List.mapi measure chosen, probes.Length, probes.Length, [], threshold))
