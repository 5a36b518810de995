module Regge.Properties.ScenarioProperties

open System
open System.Text.Json
open Xunit
open FsCheck
open Regge
open Regge.Host.Scenarios

/// The settings as a tree that can be compared.
let rec private contents (value: obj) : obj =
    match value with
    | :? Settings as settings -> box [ for key in settings.Declared -> key.Name, contents settings[key] ]
    | :? Array as items -> box [ for item in items -> contents item ]
    | :? Box as cubes -> box (cubes.X, cubes.Y, cubes.Z)
    | _ -> value

[<Check(300)>]
let ``a scenario written and read again is the same``
    (name: UnicodeString)
    (plain: NonNull<string>)
    (model: Fraction)
    (seed: Fraction)
    =
    let random = seed.Stream
    let number () = (random.NextDouble() * 10.0 ** float (random.Next(-20, 20))).ToString "R"

    let text =
        (if random.Next 2 = 0 then name.Get else plain.Get)
        + seed.Of [ ""; "null"; ": #\"\\"; "😀"; " "; "\u00A0" ]

    let keys =
        model.Of
            [
                $"""lattice: {seed.Of Lattice.All}, lambda: -{number ()}, masses: [{{at: point, distance: 0.1, mass: {number ()}, count: 3}}, {{at: edges, total: {number ()}}}]"""
                $"""model: perturbed, mass: {number ()}, perturbation: {random.NextDouble()}, order: full, mass_unit: {number ()}"""
                $"""model: general, subdivide: 2, max_hubble: {number ()}, masses: [{{only: [3, 1], mass: 1/3}}, {{at: balls, radius: 1, total: 1, centres: [[{number ()}, 1, 0, -1]]}}]"""
                $"""model: evolved, lattice: {{box: [4, 6, 4]}}, hubble: -{number ()}, masses: [{{at: dust, total: 1, modes: [{{k: [1, -2, 0], amplitude: {number ()}}}]}}]"""
                $"""model: evolved, lattice: {{box: 4}}, shift: normal, max_time: {number ()}, start: {{rates: [{number ()}, 0, -1]}}"""
                "masses: [], lambda: 1, until: big-bang"
            ]

    let original =
        ScenarioSource.FromText($"{{name: {JsonSerializer.Serialize text}, {keys}}}", "original").Load().Settings

    for written in [ ScenarioWriter.Write(original, null); ScenarioWriter.Annotate original ] do
        Assert.Equal(contents original, contents (ScenarioSource.FromText(written, "written").Load().Settings))
