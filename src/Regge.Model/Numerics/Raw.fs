/// Array access for the few loops that take nearly all of a large solve's time. Their indices come from a validated
/// mesh, so a release build does not check them. A debug build, which the tests use, defines CHECKED and checks them all.
module internal Regge.Numerics.Raw

open System.Runtime.CompilerServices
open System.Runtime.Intrinsics.X86
open Microsoft.FSharp.NativeInterop

// Addresses, for hints to the cache.
#nowarn "9"

#if CHECKED
let inline at (array: 'T[]) (index: int) : byref<'T> = &array[index]
#else
let inline at (array: 'T[]) (index: int) : byref<'T> =
    &Unsafe.Add(&System.Runtime.InteropServices.MemoryMarshal.GetArrayDataReference array, unativeint (uint index))
#endif

/// The first of so many elements.
let inline run (array: 'T[]) (first: int) (length: int) : byref<'T> =
    let last = &at array (first + length - 1)
    &Unsafe.Subtract(&last, length - 1)

let inline get (array: 'T[]) (index: int) : 'T =
    let place = &at array index
    place

let inline set (array: 'T[]) (index: int) (value: 'T) : unit =
    let place = &at array index
    place <- value

let inline add (array: float[]) (index: int) (amount: float) : unit =
    let place = &at array index
    place <- place + amount

/// Asks for an element to be brought into the cache. A large slice does not fit there, and its moves would otherwise spend a third of
/// their time waiting for memory. This is only a hint, so it does no harm if the collector moves the array.
let inline prefetch (array: 'T[]) (index: int) : unit =
    if Sse.IsSupported then
        Sse.Prefetch0(Unsafe.AsPointer(&at array index))

/// Where an element is just now, for prefetchLines. It does not wait to read the array's length, as any use of it would.
let inline addressOf (array: float[]) (index: int) : nativeint =
    let mutable array = array
    let reference = &Unsafe.As<float[], nativeint> &array
    reference + 16n + 8n * nativeint index

/// The same hint for 1, 2 or 6 lines of the cache from an address on, which need not be valid.
let inline prefetchLines (address: nativeint) (lines: int) : unit =
    let inline line (k: int) =
        Sse.Prefetch0(NativePtr.toVoidPtr (NativePtr.ofNativeInt<byte>(address + nativeint (64 * k))))

    if Sse.IsSupported then
        line 0

        if lines > 1 then
            line 1

        if lines > 2 then
            line 2
            line 3
            line 4
            line 5
