namespace Regge.Universes.Evolved

open System.Runtime.Intrinsics
open System.Runtime.Intrinsics.X86
open Regge.Lattices
open Regge.Numerics

/// Moves particles to and from a slot four lanes at a time, with AVX2. A particle's four coordinates fill a register. One permutation
/// puts them in the order of its star's cell, and a transposition turns four particles into four coordinates. It takes less than half
/// the instructions of copying number by number, and gives the same bits.
[<Sealed>]
type internal FourLanes() =
    /// For each value of a StarCell's last six bits, a permutation of four doubles as eight halves.
    static let permutations (arrange: int[] -> int[]) =
        Array.init 64 (fun bits ->
            let cell = { Bits = bits }

            Vector256.Create<int>(
                arrange [| cell.Centre; cell.First; cell.Second; cell.Third |]
                |> Array.collect (fun k -> [| 2 * k; 2 * k + 1 |])
            ))

    let toStar = permutations id
    let toCell = permutations (fun corners -> Array.init 4 (fun k -> System.Array.IndexOf(corners, k)))

    static member inline private Permute(values: Vector256<float>, order: Vector256<int>) : Vector256<float> =
        Avx2.PermuteVar8x32(values.AsSingle(), order).AsDouble()

    static member inline private Transpose
        (a: Vector256<float>, b: Vector256<float>, c: Vector256<float>, d: Vector256<float>)
        =
        let even, odd, evenLater, oddLater =
            Avx.UnpackLow(a, b), Avx.UnpackHigh(a, b), Avx.UnpackLow(c, d), Avx.UnpackHigh(c, d)

        Avx.Permute2x128(even, evenLater, 0x20uy),
        Avx.Permute2x128(odd, oddLater, 0x20uy),
        Avx.Permute2x128(even, evenLater, 0x31uy),
        Avx.Permute2x128(odd, oddLater, 0x31uy)

    static member inline IsSupported: bool = Avx2.IsSupported && Lanes.Lane.Count >= 4

    /// Asks for a particle, if there is one, to be brought into the cache.
    static member inline Prefetch(state: float[], mass: float[], next: int[], i: int) : unit =
        if i >= 0 then
            Raw.prefetch state (Particle.Size * i)
            Raw.prefetch state (Particle.Size * i + Particle.Age)
            Raw.prefetch mass i
            Raw.prefetch next i

    /// Puts on the floors all the particles of four stars, from a lane on. `heads` and `next` are those of CellLists.
    member _.Depart
        (
            group: StarGroup,
            first: int,
            lane: int,
            inTents: TentParticles,
            particles: Particles,
            heads: int[],
            next: int[]
        ) : unit =
        let state, mass, toStar, stars = particles.State, particles.Mass, toStar, group.Count - first - lane

        let a, b, c, d =
            group.Star(first + lane),
            group.Star(first + lane + 1),
            group.Star(first + lane + 2),
            group.Star(first + lane + 3)

        let inline ahead (k: int) = group.Star(first + lane + Lanes.Lane.Count + k)
        let e, f, g, h = ahead 0, ahead 1, ahead 2, ahead 3

        for k in 0 .. group.Link.CellCount - 1 do
            // The next vector's particles are asked for a few at a time, as the processor would drop most of a burst.
            let inline prefetch (star: Star) = FourLanes.Prefetch(state, mass, next, Raw.get heads (star.Cell k).Index)
            prefetch e
            prefetch f
            prefetch g
            prefetch h
            let inA, inB, inC, inD = a.Cell k, b.Cell k, c.Cell k, d.Cell k
            let mutable ofA = Raw.get heads inA.Index
            let mutable ofB = if stars > 1 then Raw.get heads inB.Index else -1
            let mutable ofC = if stars > 2 then Raw.get heads inC.Index else -1
            let mutable ofD = if stars > 3 then Raw.get heads inD.Index else -1
            let mutable last = -1

            while (ofA &&& ofB &&& ofC &&& ofD) >= 0 do
                last <- inTents.Following(k, last)
                let slot = inTents.At(last).FromLane lane
                let names = Avx2.ConvertToVector256Int64(Vector128.Create(ofA, ofB, ofC, ofD))
                let isEmpty = Avx2.CompareGreaterThan(Vector256<int64>.Zero, names).AsDouble()

                // An empty lane reads particle 0, and is then cleared.
                let inline orFirst (i: int) = i &&& ~~~(i >>> 31)
                let i, j, l, m = orFirst ofA, orFirst ofB, orFirst ofC, orFirst ofD

                let inline put (index: int) (values: Vector256<float>) =
                    slot.PutFour(index, Avx.AndNot(isEmpty, values))

                let inline read (from: int) =
                    let inline own (particle: int) (cell: StarCell) =
                        FourLanes.Permute(
                            Vector256.LoadUnsafe(&Raw.at state (Particle.Size * particle + from)),
                            Raw.get toStar (cell.Bits &&& 63)
                        )

                    FourLanes.Transpose(own i inA, own j inB, own l inC, own m inD)

                let x0, x1, x2, x3 = read Particle.Place
                put Slot.Place x0
                put (Slot.Place + 1) x1
                put (Slot.Place + 2) x2
                put (Slot.Place + 3) x3
                let u0, u1, u2, u3 = read Particle.Velocity
                put Slot.Velocity (u1 - u0)
                put (Slot.Velocity + 1) (u2 - u0)
                put (Slot.Velocity + 2) (u3 - u0)
                let inline age (particle: int) = Raw.get state (Particle.Size * particle + Particle.Age)
                put Slot.Age (Vector256.Create(age i, age j, age l, age m))
                put Slot.Mass (Vector256.Create(Raw.get mass i, Raw.get mass j, Raw.get mass l, Raw.get mass m))
                slot.PutFour(Slot.Name, names.AsDouble())
                ofA <- Raw.get next i ||| (ofA >>> 31)
                ofB <- Raw.get next j ||| (ofB >>> 31)
                ofC <- Raw.get next l ||| (ofC >>> 31)
                ofD <- Raw.get next m ||| (ofD >>> 31)

    /// Takes them back from the roofs. Returns whether any has changed its cell, which is left for the caller to note.
    member _.Arrive(group: StarGroup, first: int, lane: int, inTents: TentParticles, particles: Particles) : bool =
        let state, toCell = particles.State, toCell

        let a, b, c, d =
            group.Star(first + lane),
            group.Star(first + lane + 1),
            group.Star(first + lane + 2),
            group.Star(first + lane + 3)

        let mutable changes = 0

        for k in 0 .. group.Link.CellCount - 1 do
            let mutable number = inTents.First k

            while number >= 0 do
                let slot = inTents.At(number).FromLane lane
                let inline get (index: int) = slot.GetFour index

                let xa, xb, xc, xd =
                    FourLanes.Transpose(
                        get Slot.Place,
                        get (Slot.Place + 1),
                        get (Slot.Place + 2),
                        get (Slot.Place + 3)
                    )

                let ua, ub, uc, ud =
                    FourLanes.Transpose(
                        Vector256<float>.Zero,
                        get Slot.Velocity,
                        get (Slot.Velocity + 1),
                        get (Slot.Velocity + 2)
                    )

                let inline write (own: int) (star: Star) (x: Vector256<float>) (u: Vector256<float>) =
                    let i, reached = slot.GetWhole(Slot.Name, own), slot.GetWhole(Slot.Cell, own)

                    if i >= 0 then
                        let order = Raw.get toCell ((star.Cell reached).Bits &&& 63)

                        Vector256.StoreUnsafe(
                            FourLanes.Permute(x, order),
                            &Raw.at state (Particle.Size * i + Particle.Place)
                        )

                        Vector256.StoreUnsafe(
                            FourLanes.Permute(u, order),
                            &Raw.at state (Particle.Size * i + Particle.Velocity)
                        )

                        Raw.set state (Particle.Size * i + Particle.Age) (slot.Get(Slot.Age, own))

                    reached ^^^ k

                changes <- changes ||| write 0 a xa ua ||| write 1 b xb ub ||| write 2 c xc uc ||| write 3 d xd ud
                number <- inTents.Next number

        changes <> 0
