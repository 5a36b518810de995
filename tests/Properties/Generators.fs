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

/// A property that replays from the seed in REGGE_SEED, if that is set. A failure prints its seed.
type CheckAttribute(cases: int) as this =
    inherit PropertyAttribute(Arbitrary = [| typeof<Arbitraries> |], MaxTest = cases, QuietOnSuccess = true)

    do
        match Environment.GetEnvironmentVariable "REGGE_SEED" with
        | null
        | "" -> ()
        | seed -> this.Replay <- seed

let get (result: Result<'T, 'E>) = result |> Result.defaultWith (fun error -> failwith (string error))

let near (tolerance: float) (expected: float) (actual: float) =
    Assert.True(
        expected = actual || abs (expected - actual) <= tolerance,
        $"expected {expected} within {tolerance}, got {actual}"
    )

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

/// Checks a history, if there is one. A scenario may have no solution, but the solver may never fail.
let whenSolved (scenario: Scenario) (check: History -> unit) =
    match Model.Solve scenario with
    | Error(SolveError.NoSolution _) -> ()
    | result -> check (get result)
