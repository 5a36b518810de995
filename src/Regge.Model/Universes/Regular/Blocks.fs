namespace Regge.Universes.Regular

open Regge

/// A history in blocks of one duration. With time symmetry it is the half t > 0, whose first slice ends the block at rest.
[<NoComparison; NoEquality>]
type internal Blocks =
    {
        Equation: BlockEquation
        Duration: float
        Times: float[]
        Lengths: float[]
        /// (l₁ − l₀)/δt of the block after each slice but the last.
        Rates: float[]
        /// No block is faster than this.
        Fastest: float
        Ending: Ending
    }

/// Steps along the arc that the continuous history takes, until the blocks themselves can go no further.
module internal Blocks =

    /// At most `most` blocks, or the reason why the step is refused.
    let follow
        (scenario: RegularScenario)
        (equation: Constraint)
        (route: Route)
        (most: int)
        (options: SolveOptions)
        : Result<Blocks, SolveError> =
        let step, divisions = scenario.Step.Value, scenario.Divisions
        let duration = step / float divisions
        let isSymmetric = route.Kind <> HistoryKind.Expanding
        let halves = if isSymmetric then 2 else 1
        let sense = if route.Kind = HistoryKind.Recollapsing then -1.0 else 1.0
        let anchor = if isSymmetric then route.Origin.Length else 0.0
        let block = BlockEquation(equation, duration, anchor, (if isSymmetric then 0.0 else equation.AtRest 0.0))

        let lastDilation, tooFast =
            if scenario.Until = Until.BigBang then
                equation.LastDilation, Ending.BigBang
            else
                equation.NullDilation, Ending.NullStruts

        let fastest = equation.Speed lastDilation * (1.0 - 1e-12)

        let cap =
            if route.Last.Mark = Mark.Cap then
                route.Last.Length
            else
                scenario.MaxLength.GetValueOrDefault infinity

        let offsets, rates = ResizeArray [ route.Origin.Length - anchor ], ResizeArray<float>()

        let rec advance (side: float) (speed: float) : Ending =
            let offset = offsets[offsets.Count - 1]

            if rates.Count % 4096 = 0 then
                options.Report(min 1.0 (float rates.Count * duration / route.Duration))

            match block.Next(offset, sense, side, speed, fastest, tooFast) with
            | Error reason -> reason
            | Ok next when anchor + offset + sense * next * duration <= 0.0 -> Ending.BigBang
            | Ok next when anchor + offset + sense * next * duration > cap -> Ending.MaxLength
            | Ok _ when rates.Count = min most Limits.Samples -> Ending.MaxTime
            | Ok next ->
                offsets.Add(offset + sense * next * duration)
                rates.Add(sense * next)
                advance side next

        let tooMany (rows: float) =
            $"blocks of {duration:G6} give about {rows:G3} rows, and the limit is {Limits.Samples}. "
            + $"Use a step of at least {float (halves * divisions) * route.Duration / float Limits.Samples * 1.02:G3}"

        let expected = float halves * route.Duration / duration

        if expected > 1.01 * float Limits.Samples then
            Error(SolveError.BadInput("step", tooMany expected))
        else
            let ending =
                if route.Stretches.IsEmpty then
                    Ending.TimeSymmetry
                else
                    let struct (l, p) = route.At(min (duration / 2.0) (route.Duration / 2.0))
                    let struct (_, byDilation, _) = equation.Evaluate(l, p, equation.AtRest l)
                    advance (float (sign byDilation)) (if isSymmetric then 0.0 else min fastest (equation.Speed p))

            if rates.Count = 0 && not route.Stretches.IsEmpty then
                let problem =
                    $"{duration:G6} is too long for even one block that moves. "
                    + $"The continuous history lasts {float halves * route.Duration:G4}, so try a twentieth of that"

                Error(SolveError.BadInput("step", problem))
            elif halves * offsets.Count > Limits.Samples then
                Error(SolveError.BadInput("step", tooMany (float (halves * offsets.Count))))
            else
                // Steps that differ by a whole factor give their shared slices the very same time.
                let time (slice: int) = step * (float (2 * slice + halves - 1) / float (2 * divisions))

                Ok
                    {
                        Equation = block
                        Duration = duration
                        Times = Array.init offsets.Count time
                        Lengths = offsets.ToArray() |> Array.map ((+) anchor)
                        Rates = rates.ToArray()
                        Fastest = fastest
                        Ending = ending
                    }

    /// dl/dt on a slice: the mean of its two blocks' rates. An end has one block, and the rate is extrapolated from the two
    /// nearest, or is that block's own if the result would be too fast for a block or would turn the motion round.
    let rateAt (blocks: Blocks) (isSymmetric: bool) (slice: int) : float =
        let rates = blocks.Rates
        let rate (index: int) = if index < 0 then 0.0 else rates[index]

        let beyond (near: int) (far: int) =
            if far >= rates.Length || (far < 0 && not isSymmetric) then
                rates[near]
            else
                let guess = 1.5 * rates[near] - 0.5 * rate far
                if abs guess < blocks.Fastest && guess * rates[near] > 0.0 then guess else rates[near]

        if rates.Length = 0 then 0.0
        elif slice = rates.Length then beyond (slice - 1) (slice - 2)
        elif slice = 0 && not isSymmetric then beyond 0 1
        else (rate (slice - 1) + rate slice) / 2.0
