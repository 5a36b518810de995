namespace Regge.Numerics

open System.Runtime.Intrinsics
open Microsoft.FSharp.NativeInterop
open Regge.Numerics.Lanes

// Pointers into scratch space.
#nowarn "9"

/// An array of vectors in scratch space. Each lane holds the numbers of a problem of its own.
[<Struct; NoComparison; NoEquality>]
type internal Vectors = { First: Pointer }

/// These are extensions for the same reason as Pointer's.
[<AutoOpen>]
module internal VectorsMembers =
    type Vectors with

        member inline this.From(index: int) : Vectors = { First = this.First.Plus(index * Lane.Count) }

        member inline this.Item
            with get (index: int): Lane = NativePtr.read (this.First.At<Lane>(nativeint index * nativeint sizeof<Lane>))
            and set (index: int) (value: Lane) =
                NativePtr.write (this.First.At<Lane>(nativeint index * nativeint sizeof<Lane>)) value

        member inline this.Get(index: int, lane: int) : float =
            NativePtr.read (this.First.At<float>(nativeint index * nativeint sizeof<Lane> + 8n * nativeint lane))

        member inline this.Put(index: int, lane: int, value: float) : unit =
            NativePtr.write (this.First.At<float>(nativeint index * nativeint sizeof<Lane> + 8n * nativeint lane)) value

        /// The first four lanes. Where a vector has only two, they are repeated.
        member inline this.GetFour(index: int) : Vector256<float> =
            let bytes = nativeint index * nativeint sizeof<Lane>

            if Lane.Count >= 4 then
                NativePtr.read (this.First.At<Vector256<float>> bytes)
            else
                let two = NativePtr.read (this.First.At<Vector128<float>> bytes)
                Vector256.Create(two, two)

        member inline this.PutFour(index: int, values: Vector256<float>) : unit =
            let bytes = nativeint index * nativeint sizeof<Lane>

            if Lane.Count >= 4 then
                NativePtr.write (this.First.At<Vector256<float>> bytes) values
            else
                NativePtr.write (this.First.At<Vector128<float>> bytes) (values.GetLower())

        /// The same numbers, with one of their lanes as lane 0.
        member inline this.FromLane(lane: int) : Vectors = { First = this.First.Plus lane }

        member inline this.Add(index: int, lane: int, amount: float) : unit =
            let place = this.First.At<float>(nativeint index * nativeint sizeof<Lane> + 8n * nativeint lane)
            NativePtr.write place (NativePtr.read place + amount)

/// Hands out arrays of vectors, and keeps them alive for as long as it is reachable itself.
[<Sealed>]
type internal Arena() =
    let held = ResizeArray<Scratch>()

    member _.Take(length: int) : Vectors =
        held.Add(Scratch(length * Lane.Count))
        { First = held[held.Count - 1].Start }
