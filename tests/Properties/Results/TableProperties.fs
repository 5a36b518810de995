/// A table's numbers are those that .NET would write.
module Regge.Properties.TableProperties

open System
open System.Globalization
open System.Text
open Xunit
open Regge.Host.Runs

let written (numbers: float seq) =
    let csv = CsvWriter()
    numbers |> Seq.iter (fun x -> csv.Add(Nullable x))
    Encoding.UTF8.GetString(csv.Written).Split ','

let areShortest (numbers: float[]) =
    Assert.Equal<string>(
        numbers |> Array.map (fun x -> x.ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e')),
        written numbers
    )

let withNeighbours (x: float) = [| Math.BitDecrement x; x; Math.BitIncrement x; -x |]

[<Check(20)>]
let ``any number is written with the fewest digits that read back as it`` (seed: Fraction) =
    let random = seed.Stream
    let any () = 10.0 ** (24.0 * random.NextDouble() - 7.0)
    areShortest (Array.init 2000 (fun _ -> any ()))

    // Short decimals, and numbers with few bits, which can lie halfway between two decimals.
    for digits in 1..17 do
        Array.init 50 (fun _ -> Double.Parse(any().ToString($"e{digits - 1}")))
        |> Array.collect withNeighbours
        |> areShortest

    areShortest (Array.init 2000 (fun _ -> Math.ScaleB(float (random.NextInt64(1L <<< 53)), -random.Next 12)))

[<Fact>]
let ``so are zero, the powers of two and of ten, and their neighbours`` () =
    Array.concat
        [
            [| 0.0 |]
            [| for n in -60 .. 60 -> Math.ScaleB(1.0, n) |]
            [| for n in -20 .. 20 -> Double.Parse $"1e{n}" |]
        ]
    |> Array.collect withNeighbours
    |> areShortest

[<Fact>]
let ``an infinity is a word, and NaN is refused`` () =
    Assert.Equal<string>([| "inf"; "1"; "-inf" |], written [ infinity; 1.0; -infinity ])
    Assert.Throws<ArgumentException>(fun () -> written [ nan ] |> ignore) |> ignore
