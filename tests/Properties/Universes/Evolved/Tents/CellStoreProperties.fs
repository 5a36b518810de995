/// Wherever a cell's particles lie in memory, they are the same particles.
module Regge.Properties.CellStoreProperties

open System.IO
open Xunit
open Regge
open Regge.Lattices
open Regge.Universes.Evolved

let internal cells = (Subdomain.Of(Layer(Box 4))).Cells

let internal numbersIn (particles: Particles) (cell: int) =
    [
        for index in 0 .. particles.Count cell - 1 -> Array.init Slot.Size (particles.At(cell, index).Get)
    ]

/// Adds and removes particles in some cells on both sides of the end of a run, and does the same to plain lists. Now and then it packs them.
let internal shuffled (seed: Fraction) =
    let random, particles = seed.Stream, Particles cells
    let lists = Array.init cells.Length (fun _ -> ResizeArray<float[]>())

    for _ in 1..12 do
        let gaining = random.NextDouble()

        for _ in 1..200 do
            let cell = CellStore.Run - 8 + random.Next 16
            let list = lists[cell]

            if list.Count = 0 || random.NextDouble() < gaining then
                let added = particles.Add cell
                Assert.All(Array.init Slot.Size added.Get, (fun x -> Assert.Equal(0.0, x)))
                list.Add(Array.init Slot.Size (fun _ -> 1.0 + random.NextDouble()))
                list[list.Count - 1] |> Array.iteri (fun slot x -> added.Set(slot, x))
            else
                let index = random.Next list.Count
                particles.Remove(particles.At(cell, index))
                list[index] <- list[list.Count - 1]
                list.RemoveAt(list.Count - 1)

        if random.Next 3 > 0 then
            particles.Pack()

    particles, lists

[<Check(30)>]
let ``adding, removing and packing keep every particle, and the rest of a block zero`` (seed: Fraction) =
    let particles, lists = shuffled seed

    for cell in 0 .. cells.Length - 1 do
        let held = particles.Store[cell]
        Assert.Equal<float[]>(lists[cell], numbersIn particles cell)

        Assert.Equal(
            Slot.Size * held.Count,
            Array.sub held.Numbers held.First (Slot.lengthOf held.Count)
            |> Array.filter ((<>) 0.0)
            |> Array.length
        )

[<Check(10)>]
let ``the cells of a packed run lie in order in one array`` (seed: Fraction) =
    let particles, _ = shuffled seed
    particles.Pack()

    for cell in 1 .. CellStore.Run - 1 do
        let before, held = particles.Store[cell - 1], particles.Store[cell]
        Assert.Same(before.Numbers, held.Numbers)
        Assert.InRange(held.First - before.First - Slot.lengthOf before.Count, 0, 10 * Slot.Size)

[<Check(10)>]
let ``saved particles are loaded whole in the place of others`` (seed: Fraction, other: Fraction) =
    let (particles, lists), (loaded, _) = shuffled seed, shuffled other
    use stream = new MemoryStream()
    particles.Save(new BinaryWriter(stream))
    stream.Position <- 0L
    loaded.Clear()
    loaded.Load(new BinaryReader(stream))

    for cell in 0 .. cells.Length - 1 do
        Assert.Equal<float[]>(lists[cell], numbersIn loaded cell)
