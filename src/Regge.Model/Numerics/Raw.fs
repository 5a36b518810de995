/// Array access without bounds checks, for the few loops that take nearly all of a large solve's time. Their indices
/// come from a validated mesh.
module internal Regge.Numerics.Raw

open System.Runtime.CompilerServices
open System.Runtime.InteropServices

let inline get (array: 'T[]) (index: int) : 'T =
    Unsafe.Add(&MemoryMarshal.GetArrayDataReference array, unativeint (uint index))

let inline add (array: float[]) (index: int) (amount: float) : unit =
    let place = &Unsafe.Add(&MemoryMarshal.GetArrayDataReference array, unativeint (uint index))
    place <- place + amount
