/// Every test value is built from fractions, so it is valid by construction and shrinks with them.
[<AutoOpen>]
module Regge.Properties.Generators

open System
open FsCheck.FSharp
open FsCheck.Xunit
open Xunit
open Regge

/// From 0 to 1 in millionths; it shrinks towards 0.
type Fraction =
    | Fraction of int

    member this.Value = let (Fraction n) = this in float n / 1e6
    member this.Between(low, high) = low + (high - low) * this.Value

    member this.Of(items: seq<'T>) =
        let all = Seq.toArray items in all[min (all.Length - 1) (int (this.Value * float all.Length))]

    /// A stream of further numbers from 0 to 1, for values with many parts.
    member this.Stream = let (Fraction n) = this in Random n

type Arbitraries =
    static member Fraction() =
        let shrink (Fraction n) = [ 0; n / 2; n - n % 10_000 ] |> Seq.filter (fun m -> m < n) |> Seq.map Fraction
        Arb.fromGenShrink (Gen.choose (0, 1_000_000) |> Gen.map Fraction, shrink)

let private usualSeed = "20160104,1502003"

let private complaint =
    lazy
        eprintfn
            "REGGE_SEED must be 'random', or the seed that a failed property has printed, such as 123,457. The usual seed is used."

/// A property that tries the same cases on every run. REGGE_SEED=random draws new ones, and REGGE_SEED=a,b replays the
/// seed that a failure has printed.
type CheckAttribute(cases: int) as this =
    inherit PropertyAttribute(Arbitrary = [| typeof<Arbitraries> |], MaxTest = cases, QuietOnSuccess = true)

    do
        match Environment.GetEnvironmentVariable "REGGE_SEED" with
        | null
        | "" -> this.Replay <- usualSeed
        | "random" -> ()
        | seed ->
            match
                Text.RegularExpressions.Regex.Match(seed, @"^\s*\(?(\d{1,20})\s*,\s*(\d{0,19}[13579])(,\s*\d+)?\)?\s*$")
            with
            | found when found.Success && [ 1; 2 ] |> List.forall (fun i -> fst (UInt64.TryParse found.Groups[i].Value)) ->
                this.Replay <- $"{found.Groups[1].Value},{found.Groups[2].Value}{found.Groups[3].Value}"
            | _ ->
                this.Replay <- usualSeed
                complaint.Force()

let get (result: Result<'T, 'E>) = result |> Result.defaultWith (fun error -> failwith (string error))

let near (tolerance: float) (expected: float) (actual: float) =
    if not (expected = actual || abs (expected - actual) <= tolerance) then
        Assert.Fail $"expected {expected} within {tolerance}, got {actual}"

/// Equal to within a fraction of the expected value.
let close (tolerance: float) (expected: float) (actual: float) = near (tolerance * abs expected) expected actual

/// Equal to within a fraction of the largest expected value.
let sameColumn (tolerance: float) (expected: float[]) (actual: float[]) =
    let size = expected |> Array.filter Double.IsFinite |> Array.fold (fun most x -> max most (abs x)) 0.0
    Array.iter2 (near (tolerance * size)) expected actual

let shuffled (random: Random) (items: 'T[]) = Array.randomShuffleWith random items
let closedLattices = Lattice.All |> Seq.filter _.Curvature.IsClosed |> Seq.toList
let tetrahedral = closedLattices |> List.filter _.IsTetrahedral
let at place total = RegularMasses(place, Amount.Total total)

/// Any regular universe with mass.
type AnyRegular =
    {
        Lattice: Fraction
        Sets: (Fraction * Fraction) * (Fraction * Fraction) option
        Lambda: Fraction option
        Larger: bool
        Whole: bool
    }

    member this.Scenario(scale: float) =
        let lattice = this.Lattice.Of Regge.Lattice.All

        let set (place: Fraction, mass: Fraction) =
            let point = Place.Distance(place.Stream.NextDouble() * lattice.VertexDistance)

            at
                (place.Of [ Place.Cells; Place.Faces; Place.Edges; Place.Vertices; point; point ])
                (scale * mass.Between(0.1, 1.0))

        RegularScenario(
            Lattice = lattice,
            Masses = List.map set (fst this.Sets :: Option.toList (snd this.Sets)),
            Lambda = (this.Lambda |> Option.map _.Between(-3.0, 6.0) |> Option.defaultValue 0.0) / (scale * scale),
            Branch = (if this.Larger then Branch.Bouncing else Branch.Recollapsing),
            Until = (if this.Whole then Until.BigBang else Until.NullStruts),
            Samples = 21
        )

/// Whether the strut equation has any solution within a scenario's range of speeds, found by brute force and with none
/// of the solver's code: at each speed it is a l − c l³ = s. None if Λ is within 2% of where that changes.
let hasSolution (scenario: RegularScenario) =
    let lattice = scenario.Lattice

    let distance (set: RegularMasses) =
        match set.Place with
        | Place.Faces -> lattice.FaceDistance
        | Place.Edges -> lattice.EdgeDistance
        | Place.Vertices -> lattice.VertexDistance
        | Place.Distance v -> v
        | _ -> 0.0

    let mass (set: RegularMasses) =
        match set.Amount with
        | Amount.Total total -> total
        | Amount.Each _ -> failwith "the generators give totals"

    let outermost = scenario.Masses |> Seq.map distance |> Seq.max

    let limit =
        if scenario.Until = Until.BigBang then
            max lattice.EdgeDistance outermost
        else
            lattice.VertexDistance

    // The largest Λ that has a solution at a speed. Any Λ ≤ 0 has one.
    let largestLambda (speed: float) =
        let slowed (radius: float) = sqrt (1.0 - pown (radius * speed) 2)
        let angle = 2.0 * acos (cos (lattice.DihedralAngle / 2.0) / slowed lattice.FaceDistance)
        let a = lattice.Edges * (2.0 * Math.PI - float lattice.R * angle) / slowed lattice.EdgeDistance
        let s = scenario.Masses |> Seq.sumBy (fun set -> 8.0 * Math.PI * mass set / slowed (distance set))
        4.0 * pown a 3 / (27.0 * s * s * float lattice.Cells * lattice.CellVolume)

    // The speeds crowd towards the limit, where masses near the edges act.
    let most = [ for i in 0..3999 -> largestLambda ((1.0 - pown (1.0 - float i / 4000.0) 3) / limit) ] |> List.max

    if scenario.Lambda <= max 0.0 (0.98 * most) then Some true
    elif scenario.Lambda > 1.02 * most then Some false
    else None

/// Checks a history. There must be one if `exists` says so, and none if it denies it. The solver may never fail.
let expecting (exists: bool option) (scenario: Scenario) (check: History -> unit) =
    match Model.Solve scenario, exists with
    | Error(SolveError.NoSolution _), (None | Some false) -> ()
    | Ok _, Some false -> Assert.Fail "there is a history where the equations have no solution"
    | result, _ -> check (get result)

let whenSolvable (scenario: RegularScenario) = expecting (hasSolution scenario) (Scenario.Regular scenario)
