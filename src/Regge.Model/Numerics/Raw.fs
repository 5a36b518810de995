/// Array access for the few loops that take nearly all of a large solve's time. Their indices come from a validated
/// mesh, so a release build does not check them. A debug build, which the tests use, defines CHECKED and checks them all.
module internal Regge.Numerics.Raw

#if CHECKED
let inline at (array: 'T[]) (index: int) : byref<'T> = &array[index]
#else
open System.Runtime.CompilerServices
open System.Runtime.InteropServices

let inline at (array: 'T[]) (index: int) : byref<'T> =
    &Unsafe.Add(&MemoryMarshal.GetArrayDataReference array, unativeint (uint index))
#endif

let inline get (array: 'T[]) (index: int) : 'T =
    let place = &at array index
    place

let inline set (array: float[]) (index: int) (value: float) : unit =
    let place = &at array index
    place <- value

let inline add (array: float[]) (index: int) (amount: float) : unit =
    let place = &at array index
    place <- place + amount

/// Asks for an element to be brought into the cache. A large slice does not fit there, and its moves would otherwise spend a third of
/// their time waiting for memory. This is only a hint, so it does no harm if the collector moves the array.
let inline prefetch (array: 'T[]) (index: int) : unit =
    if System.Runtime.Intrinsics.X86.Sse.IsSupported then
        System.Runtime.Intrinsics.X86.Sse.Prefetch1(System.Runtime.CompilerServices.Unsafe.AsPointer(&at array index))
