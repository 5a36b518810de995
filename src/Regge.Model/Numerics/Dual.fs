namespace Regge.Numerics

open System

/// A value and its exact derivative along one direction: a + a′ε with ε² = 0.
[<Struct; NoComparison; NoEquality>]
type Dual(value: float, slope: float) =
    member _.Value: float = value

    /// The derivative.
    member _.Slope: float = slope

    static member Zero: Dual = Dual(0.0, 0.0)
    static member Constant(x: float) : Dual = Dual(x, 0.0)
    static member Variable(x: float) : Dual = Dual(x, 1.0)

    static member (~-)(a: Dual) : Dual = Dual(-a.Value, -a.Slope)
    static member (+)(a: Dual, b: Dual) : Dual = Dual(a.Value + b.Value, a.Slope + b.Slope)
    static member (+)(a: float, b: Dual) : Dual = Dual(a + b.Value, b.Slope)
    static member (+)(a: Dual, b: float) : Dual = Dual(a.Value + b, a.Slope)
    static member (-)(a: Dual, b: Dual) : Dual = Dual(a.Value - b.Value, a.Slope - b.Slope)
    static member (-)(a: float, b: Dual) : Dual = Dual(a - b.Value, -b.Slope)
    static member (-)(a: Dual, b: float) : Dual = Dual(a.Value - b, a.Slope)
    static member (*)(a: Dual, b: Dual) : Dual = Dual(a.Value * b.Value, a.Slope * b.Value + a.Value * b.Slope)
    static member (*)(a: float, b: Dual) : Dual = Dual(a * b.Value, a * b.Slope)
    static member (/)(a: Dual, b: float) : Dual = Dual(a.Value / b, a.Slope / b)
    static member (/)(a: float, b: Dual) : Dual = Dual.Constant a / b

    static member (/)(a: Dual, b: Dual) : Dual =
        let ratio = a.Value / b.Value
        Dual(ratio, (a.Slope - ratio * b.Slope) / b.Value)

    static member Abs(a: Dual) : Dual = if a.Value < 0.0 then -a else a

    static member Sqrt(a: Dual) : Dual =
        let root = Math.Sqrt a.Value
        Dual(root, a.Slope / (2.0 * root))

    static member Acos(a: Dual) : Dual = Dual(Math.Acos a.Value, -a.Slope / Math.Sqrt(1.0 - a.Value * a.Value))
    static member Atan(a: Dual) : Dual = Dual(Math.Atan a.Value, a.Slope / (1.0 + a.Value * a.Value))
    static member Asinh(a: Dual) : Dual = Dual(Math.Asinh a.Value, a.Slope / Math.Sqrt(1.0 + a.Value * a.Value))

    static member Atan2(y: Dual, x: Dual) : Dual =
        let slope = (x.Value * y.Slope - y.Value * x.Slope) / (x.Value * x.Value + y.Value * y.Value)
        Dual(Math.Atan2(y.Value, x.Value), slope)
