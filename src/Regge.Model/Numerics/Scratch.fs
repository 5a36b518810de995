namespace Regge.Numerics

open System
open System.Runtime.InteropServices
open Microsoft.FSharp.NativeInterop

// Pointers into pinned memory.
#nowarn "9"

/// A place in a kernel's scratch space. As with Raw, a debug build checks every access and a release build none.
[<Struct; NoComparison; NoEquality>]
type internal Pointer =
    {
        Address: nativeint
#if CHECKED
        First: nativeint
        Limit: nativeint
#endif
    }

#if CHECKED
    static member Refuse() : unit = raise (IndexOutOfRangeException "a kernel has left its scratch space")
#endif

/// A struct's own members take its address, and the JIT then keeps it in memory and not in a register. That would double the instructions of
/// a kernel. An extension takes it by value.
[<AutoOpen>]
module internal PointerMembers =
    type Pointer with

        /// The place some doubles further on.
        member inline this.Plus(count: int) : Pointer =
            {
                Address = this.Address + 8n * nativeint count
#if CHECKED
                First = this.First
                Limit = this.Limit
#endif
            }

        /// The memory some bytes further on, as a double or as a vector. It makes no new Pointer, as the JIT stops inlining
        /// in a kernel that makes hundreds.
        member inline this.At<'T when 'T: unmanaged>(bytes: nativeint) : nativeptr<'T> =
#if CHECKED
            if this.Address + bytes < this.First || this.Address + bytes + nativeint sizeof<'T> > this.Limit then
                Pointer.Refuse()
#endif
            NativePtr.ofNativeInt<'T>(this.Address + bytes)

/// Memory for some doubles that is pinned, zeroed, and aligned for the widest vectors.
[<Sealed>]
type internal Scratch(length: int) =
    let memory = GC.AllocateArray<float>(length + 8, pinned = true)
    let address = (Marshal.UnsafeAddrOfPinnedArrayElement(memory, 0) + 63n) &&& ~~~63n

    /// Valid for as long as this object is reachable.
    member _.Start: Pointer =
        GC.KeepAlive memory
#if CHECKED
        { Address = address; First = address; Limit = address + 8n * nativeint length }
#else
        { Address = address }
#endif
