/// What the validation of every model is made of. Each fault names its key and what is allowed.
module internal Regge.Universes.Requirements

open System
open System.Collections.Generic
open Regge

/// The first fault found so far.
type Check = SolveError option

let inline require (key: string) (holds: bool) ([<InlineIfLambda>] problem: unit -> string) (earlier: Check) : Check =
    if earlier.IsSome || holds then earlier else Some(SolveError.BadInput(key, problem ()))

let isOrdinary (limit: float) (x: float) : bool = x = 0.0 || (abs x <= limit && abs x >= 1.0 / limit)
let isMass (x: float) : bool = x >= 0.0 && isOrdinary Limits.Magnitude x

let mass (key: string) (x: float) : Check -> Check =
    require key (isMass x) (fun () -> $"a mass is 0, or from 1e-30 to 1e30, and cannot be {x}")

let positive (key: string) (x: Nullable<float>) : Check -> Check =
    require key (not x.HasValue || (x.Value > 0.0 && isMass x.Value)) (fun () ->
        $"must be from 1e-30 to 1e30, not {x.Value}")

let amount (amount: Amount) : Check -> Check =
    match amount with
    | Amount.Total total -> mass "total" total
    | Amount.Each each -> mass "mass" each

let samples (count: int) : Check -> Check =
    require "samples" (count >= 2 && count <= Limits.Samples) (fun () ->
        $"must be from 2 to {Limits.Samples}, not {count}")

let lambda (x: float) : Check -> Check =
    require "lambda" (isOrdinary (Limits.Magnitude * Limits.Magnitude) x) (fun () ->
        $"must be 0, or from 1e-60 to 1e60 in size, not {x}")

/// Checks each set, and puts its place in the list before the key of a fault.
let sets (check: 'Set -> Check) (all: IReadOnlyList<'Set>) (earlier: Check) : Check =
    let mutable found =
        earlier
        |> require "masses" (all.Count <= Limits.MassSets) (fun () -> $"at most {Limits.MassSets} sets are allowed")

    for index in 0 .. all.Count - 1 do
        match (if found.IsNone then check all[index] else None) with
        | Some(SolveError.BadInput(key, problem)) ->
            found <- Some(SolveError.BadInput($"masses.{index}.{key}", problem))
        | _ -> ()

    found

/// A run may store 16 GB of fields, or else `allowed` numbers.
let stored (each: string) (count: float) (allowed: float) : Check -> Check =
    let limit = max 2e9 allowed
    require "samples" (count <= limit) (fun () -> $"rows × {each} is {count:G3}, and the limit is {limit:G3}")

let faultOf (result: Result<'T, SolveError>) : Check =
    match result with
    | Error fault -> Some fault
    | Ok _ -> None

/// A value, or else the fault that a check has found.
let unless (check: Check) (value: 'T) : Result<'T, SolveError> = check |> Option.fold (fun _ -> Error) (Ok value)
