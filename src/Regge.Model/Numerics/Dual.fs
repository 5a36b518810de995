namespace Regge.Numerics

open System
open Regge.Numerics.Wide

/// A value and its exact derivative along one direction: a + a′ε with ε² = 0. Arithmetic and square roots keep about 32
/// digits of both, and the other functions those of a double.
[<Struct; NoComparison; NoEquality>]
type Dual internal (value: Wide, slope: Wide) =
    new(value: float, slope: float) = Dual(wide value, wide slope)

    member _.Value: float = value.High

    /// The derivative.
    member _.Slope: float = slope.High

    member private _.Whole: Wide = value
    member private _.Rate: Wide = slope

    static member Zero: Dual = Dual(0.0, 0.0)
    static member Constant(x: float) : Dual = Dual(x, 0.0)
    static member Variable(x: float) : Dual = Dual(x, 1.0)

    static member (~-)(a: Dual) : Dual = Dual(negated a.Whole, negated a.Rate)
    static member (+)(a: Dual, b: Dual) : Dual = Dual(a.Whole +. b.Whole, a.Rate +. b.Rate)
    static member (+)(a: float, b: Dual) : Dual = Dual(wide a +. b.Whole, b.Rate)
    static member (+)(a: Dual, b: float) : Dual = Dual(a.Whole +. wide b, a.Rate)
    static member (-)(a: Dual, b: Dual) : Dual = Dual(a.Whole -. b.Whole, a.Rate -. b.Rate)
    static member (-)(a: float, b: Dual) : Dual = Dual(wide a -. b.Whole, negated b.Rate)
    static member (-)(a: Dual, b: float) : Dual = Dual(a.Whole -. wide b, a.Rate)
    static member (*)(a: Dual, b: Dual) : Dual = Dual(a.Whole *. b.Whole, a.Rate *. b.Whole +. a.Whole *. b.Rate)
    static member (*)(a: float, b: Dual) : Dual = Dual(wide a *. b.Whole, wide a *. b.Rate)
    static member (/)(a: Dual, b: float) : Dual = Dual(a.Whole /. wide b, a.Rate /. wide b)
    static member (/)(a: float, b: Dual) : Dual = Dual.Constant a / b

    static member (/)(a: Dual, b: Dual) : Dual =
        let ratio = a.Whole /. b.Whole
        Dual(ratio, (a.Rate -. ratio *. b.Rate) /. b.Whole)

    static member Abs(a: Dual) : Dual = if a.Value < 0.0 then -a else a

    static member Sqrt(a: Dual) : Dual =
        let root = squareRoot a.Whole
        Dual(root, a.Rate /. (root +. root))

    static member Acos(a: Dual) : Dual = Dual(Math.Acos a.Value, -a.Slope / Math.Sqrt(1.0 - a.Value * a.Value))
    static member Atan(a: Dual) : Dual = Dual(Math.Atan a.Value, a.Slope / (1.0 + a.Value * a.Value))
    static member Asinh(a: Dual) : Dual = Dual(Math.Asinh a.Value, a.Slope / Math.Sqrt(1.0 + a.Value * a.Value))

    static member Atan2(y: Dual, x: Dual) : Dual =
        let slope = (x.Value * y.Slope - y.Value * x.Slope) / (x.Value * x.Value + y.Value * y.Value)
        Dual(Math.Atan2(y.Value, x.Value), slope)
