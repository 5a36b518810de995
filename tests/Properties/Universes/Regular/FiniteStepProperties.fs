module Regge.Properties.FiniteStepProperties

open System
open Xunit
open Regge
open Regge.Universes.Regular

/// Gives a scenario a step that cuts its history into about so many blocks, if it has a history.
let private withBlocks (count: float) (scenario: RegularScenario) (test: Constraint -> Route -> Blocks -> unit) =
    let equation = Regular.equationOf scenario

    whenSolvable scenario (fun _ ->
        match Route.find scenario equation with
        | Ok route when route.Duration > 0.0 ->
            scenario.Step <- route.Duration / count

            match Blocks.follow scenario equation route Int32.MaxValue (SolveOptions()) with
            | Ok blocks -> test equation route blocks
            | Error fault -> Assert.Contains("too long", string fault)
        | _ -> ())

[<Check(300)>]
let ``a history of blocks run backwards retraces itself`` (any: AnyRegular) (count: Fraction) =
    withBlocks (count.Between(8.0, 200.0)) (any.Scenario 1.0) (fun equation route blocks ->
        let lengths, rates = blocks.Lengths, blocks.Rates
        let block = BlockEquation(equation, blocks.Duration, 0.0, equation.AtRest 0.0)
        let struct (l, p) = route.At(route.Duration / 2.0)
        let struct (_, byDilation, _) = equation.Evaluate(l, p, equation.AtRest l)
        let sense, side = -float(sign rates[0]), float (sign byDilation)
        let mutable length, speed = lengths[rates.Length - 1], abs (Array.last rates)

        for slice in rates.Length - 2 .. -1 .. 1 do
            speed <-
                block.Next(length, sense, side, speed, blocks.Fastest, Ending.NullStruts) |> Result.defaultValue nan

            length <- length + sense * speed * blocks.Duration
            Assert.InRange(abs (length - lengths[slice]), 0.0, 1e-9 * Array.max lengths))

[<Check(300)>]
let ``short blocks stay on the continuous history, and go as far`` (any: AnyRegular) =
    withBlocks 2000.0 (any.Scenario 1.0) (fun _ route blocks ->
        Assert.InRange(Array.last blocks.Times / route.Duration, 0.98, 1.02)

        for slice in 0..200..1800 do
            let struct (l, _) = route.At blocks.Times[slice]
            Assert.InRange(abs (blocks.Lengths[slice] - l), 0.0, 2e-3 * Array.max blocks.Lengths))
