/// Numbers of about 32 digits, each the sum of two doubles (Dekker, Numer. Math. 18, 224). In a thin simplex the geometry
/// is in small differences of squared lengths, and a double's digits are soon used up.
module internal Regge.Numerics.Wide

open System

/// High is the nearest double.
[<Struct; NoComparison; NoEquality>]
type Wide = { High: float; Low: float }

let wide (x: float) : Wide = { High = x; Low = 0.0 }

/// From a double and a smaller correction. Whatever is not finite stays as a double would be.
let private corrected (main: float) (rest: float) : Wide =
    let sum = main + rest
    if Double.IsFinite sum then { High = sum; Low = rest - (sum - main) } else wide main

let negated (a: Wide) : Wide = { High = -a.High; Low = -a.Low }

let (+.) (a: Wide) (b: Wide) : Wide =
    let sum = a.High + b.High
    let part = sum - a.High
    corrected sum ((a.High - (sum - part)) + (b.High - part) + (a.Low + b.Low))

let (-.) (a: Wide) (b: Wide) : Wide = a +. negated b

let ( *. ) (a: Wide) (b: Wide) : Wide =
    let product = a.High * b.High
    corrected product (Math.FusedMultiplyAdd(a.High, b.High, -product) + (a.High * b.Low + a.Low * b.High))

let (/.) (a: Wide) (b: Wide) : Wide =
    let ratio = a.High / b.High
    corrected ratio ((a -. wide ratio *. b).High / b.High)

let squareRoot (a: Wide) : Wide =
    let root = Math.Sqrt a.High
    corrected root ((a -. wide root *. wide root).High / (2.0 * root))
