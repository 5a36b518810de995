/// Scenarios that several groups of properties share.
[<AutoOpen>]
module Regge.Properties.Scenarios

open System
open System.IO
open Regge

let everywhere sites total = GeneralMasses.All(sites, Amount.Total total)

/// Masses that differ by up to a fraction on each of some sites.
let uneven (random: Random) (sites: Sites) (count: int) (total: float) =
    GeneralMasses.Table(
        sites,
        [| 0 .. count - 1 |],
        Array.init count (fun _ -> total / float count * (0.7 + 0.6 * random.NextDouble()))
    )

let dust (mass: float) (modes: Mode list) = [ GeneralMasses.ModulatedDust(mass, modes) ]

/// Three crossed waves. With no phase they are symmetric, and particles run along faces into the vertex at the origin.
let crossed (cubes: int) (mass: float) (phase: float) (time: float) =
    let modes = [ Mode(1, 0, 0, 0.3, phase); Mode(0, 1, 0, 0.3, 2.0 * phase); Mode(0, 0, 1, 0.3, 3.0 * phase) ]
    EvolvedScenario(Box = Box cubes, Matter = Matter.Particles, Masses = dust mass modes, MaxTime = time, Samples = 3)

let cosmic (cubes: int) (cosmology: Cosmology) =
    EvolvedScenario(Box = Box cubes, Matter = Matter.Particles, Cosmology = cosmology)

let camb =
    let rows =
        File.ReadLines(Path.Combine(AppContext.BaseDirectory, "camb_matterpower.dat"))
        |> Seq.filter (fun line -> not (line.StartsWith '#'))
        |> Seq.map (fun line -> line.Split(' ', StringSplitOptions.RemoveEmptyEntries) |> Array.map float)
        |> Seq.toArray

    Spectrum(rows |> Array.map Array.head, rows |> Array.map Array.last)

let kasner = Start.Rates(-0.0625, 0.09375, 0.1875)

let equal600 = [ everywhere Sites.Vertices 1.0 ]
