module Regge.Properties.NumericsProperties

open System
open System.Numerics
open Xunit
open Regge
open Regge.Numerics

[<Check(200)>]
let ``the vector arctangent is within 3 ulps`` (seed: Fraction) =
    let random = seed.Stream
    let any () = 10.0 ** (random.NextDouble() * (if random.Next 4 = 0 then 30.0 else 1.0))

    for y, x in
        [ 0.0, 1.0; 0.0, -1.0; 1.0, 0.0; 1.0, 1.0 ]
        @ List.init 2000 (fun _ -> any (), any () * float (2 * random.Next 2 - 1)) do
        let expected = Math.Atan2(y, x)

        near
            (3.0 * (Math.BitIncrement expected - expected))
            expected
            (Lanes.angle (Vector.Create y) (Vector.Create x)).[0]

[<Check(100)>]
let ``two roots between grid points are both found`` (place: Fraction) (gap: Fraction) =
    let first = place.Between(0.01, 0.98)
    let second = first + 10.0 ** gap.Between(-7.0, -2.0)
    let roots = Roots.all (fun x -> (x - first) * (x - second)) [| 0.0..0.125..1.0 |]
    sameColumn 1e-14 [| first; second |] (Array.ofList roots)

[<Check(50)>]
let ``a running integral integrates a sharp peak, and inverts`` (width: Fraction) (moment: Fraction) =
    let a = 10.0 ** width.Between(-6.0, 0.0)
    let elapsed = RunningIntegral((fun s -> a / (a * a + s * s)), 1.0)
    close 1e-13 (atan (1.0 / a)) elapsed.Total
    near 1e-13 (moment.Value * elapsed.Total) (atan (elapsed.ParameterAt(moment.Value * elapsed.Total) / a))

[<Fact>]
let ``an integral that does not converge is an error`` () =
    Assert.Throws<NotConvergedException>(fun () -> RunningIntegral((fun s -> 1.0 / s), 1.0) |> ignore)
    |> ignore

[<Theory>]
[<InlineData(1.0)>]
[<InlineData(-1.0)>]
[<InlineData(Double.NaN)>]
let ``a root that is not bracketed is an error`` (side: float) =
    Assert.Throws<NotConvergedException>(fun () -> Roots.between (fun x -> side * (1.0 + x * x)) -1.0 2.0 |> ignore)
    |> ignore

#if DEBUG
[<Fact>]
let ``the tests run the kernels with every access checked`` () =
    let refuses (access: unit -> unit) = Assert.Throws<IndexOutOfRangeException> access |> ignore
    let scratch = Scratch 16
    refuses (fun () -> Raw.get [| 1.0 |] 1 |> ignore)
    refuses (fun () -> Raw.add [| 1.0 |] -1 1.0)
    refuses (fun () -> { First = scratch.Start }.Put(16, 0, 1.0))
    refuses (fun () -> Universes.General.Batch().Cell(Universes.General.Slot.Width).[0] |> ignore)
#endif
