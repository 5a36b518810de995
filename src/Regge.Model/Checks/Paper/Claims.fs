/// The paper's claims. Each verdict comes from a test on solved universes.
module internal Regge.Checks.Claims

open System
open System.Threading
open Regge
open Regge.Lattices
open Regge.Checks.Cases

/// Closed forms and symmetries are met to a few hundred roundings.
let private exact = 1e-12

let private regionOfConvergence (claim: string) (lattices: Lattice list) : Finding =
    let collapses (lattice: Lattice) (fraction: float) =
        (regular lattice (Place.Distance(fraction * lattice.EdgeDistance)) Until.BigBang).End["l"] = 0.0

    let sharp = [ for lattice in lattices -> collapses lattice 0.999 && not (collapses lattice 1.001) ]

    Finding(
        claim,
        sharp,
        $"On {(List.filter id sharp).Length} of {sharp.Length} lattices, l reaches 0 with masses 0.1%% inside that sphere "
        + "and not with masses 0.1% outside."
    )

let private onLattices () : Finding list =
    let plotted =
        [
            for lattice in tetrahedral do
                for place in [ Place.Cells; Place.Edges ] -> regular lattice place Until.NullStruts
        ]

    let recollapse = [ for history in plotted -> history.Kind = HistoryKind.Recollapsing ]
    let least (history: History) = history.End["theta"]
    let greatest (history: History) = (atRest history)["theta"]
    let endings = [ for lattice in tetrahedral -> (regular lattice Place.Vertices Until.NullStruts).EndReason ]

    let fate (lattice: Lattice) (ending: Ending) =
        if ending = Ending.MaxLength then
            $"The {lattice} grows without bound."
        else
            $"The {lattice} ends first, at a {ending}."

    [
        Finding(
            "With masses at the cells or the edges, the universe expands and recollapses.",
            recollapse,
            $"{(List.filter id recollapse).Length} of {plotted.Length} histories recollapse."
        )
        Finding(
            "Eq. (33): the struts are time-like for π/3 < θ ≤ 2 arctan(1/√2).",
            [
                for h in plotted -> abs (least h - Math.PI / 3.0) + abs (greatest h - 2.0 * atan (sqrt 0.5)) < exact
            ],
            $"θ runs from {least plotted[0]:F7} at null struts to {greatest plotted[0]:F7} at time symmetry."
        )
        regionOfConvergence
            "The model converges if the masses lie within the sphere that touches a cell's edges, v² < 1/8."
            tetrahedral
        regionOfConvergence
            "Conjecture: lattices of other cells have such a sphere too."
            (List.except tetrahedral closed)
        Finding(
            "With masses on the vertices, the edge length diverges.",
            [ for ending in endings -> ending = Ending.MaxLength ],
            List.map2 fate tetrahedral endings |> String.concat " "
        )
    ]

/// How far the five centres in the 600-cell are from being equally spaced cells' centres, as a chord.
let private fiveCentresError () : float =
    let five, cells = Landmarks.ballCentres 5, Landmarks.ballCentres 600

    let chords =
        [
            for i in 0..4 do
                for j in 0 .. i - 1 -> Polytope.chord five[i] five[j]
        ]

    let offCentre = five |> Array.map (fun centre -> cells |> Array.map (Polytope.chord centre) |> Array.min)
    max (List.max chords - List.min chords) (Array.max offCentre)

let private onSizes (refinement: Refinement) : Finding list =
    let radii = List.map Radii closed
    let three = radii |> List.filter _.Lattice.IsTetrahedral
    let error, order = fiveCentresError (), refinement.Balls.Order

    let closesIn (few: Radii, many: Radii) =
        few.Regge < many.Regge
        && many.Regge < 1.0
        && 1.0 < many.LindquistWheeler
        && many.LindquistWheeler < few.LindquistWheeler

    [
        Finding(
            "With more masses, Regge and Lindquist–Wheeler approach FLRW from opposite sides.",
            List.pairwise three |> List.map closesIn,
            $"Radius over FLRW's: Regge {listed (three |> List.map _.Regge)}; "
            + $"Lindquist–Wheeler {listed (three |> List.map _.LindquistWheeler)}."
        )
        Finding(
            "The exact lattice favours Lindquist–Wheeler.",
            [ for r in radii -> abs (r.LindquistWheeler - r.ExactAlongEdge) < abs (r.Regge - r.ExactAlongEdge) ],
            $"Along an edge, the six exact lattices have {listed (radii |> List.map _.ExactAlongEdge)} of FLRW's radius."
        )
        Finding(
            "Suspicion: Regge differs from the exact lattice because its cells are coarse.",
            [ order > 1.5 ],
            $"Under subdivision, eight balls approach the exact lattice with the order {order:F2}."
        )
        Finding(
            "Hope: five masses can be placed regularly in the 600-cell.",
            [ error < exact ],
            $"Five cells' centres are equally far apart, to {small error}."
        )
    ]

/// How many different edge lengths the 16-cell has at time symmetry, with one mass doubled.
let lengthsOfChanged16Cell () : int =
    let masses =
        [|
            GeneralMasses.All(Sites.Cells, Amount.Each 1.0)
            GeneralMasses.Only(Sites.Cells, [| 0 |], Amount.Each 1.0)
        |]

    let mesh, phi =
        restSlice (GeneralScenario(Mesh = Mesh.OfLattice tetrahedral[1], Masses = masses)) CancellationToken.None

    let edges = mesh.Complex.Edges

    let lengths =
        mesh.Lengths
        |> Array.mapi (fun e l -> l * exp ((phi[edges[2 * e]] + phi[edges[2 * e + 1]]) / 2.0))
        |> Array.sort

    1 + (lengths |> Array.pairwise |> Array.filter (fun (a, b) -> b - a > 1e-8 * b)).Length

let private onOneChangedMass () : Finding list =
    let all = [ for change in [ 0.0; 0.001; 0.01; 0.1 ] -> perturbed change Order.First Until.NullStruts ]
    let largest (column: string) (history: History) = Array.max (history.Column column)

    let rows =
        (perturbed 0.1 Order.First Until.BigBang).Rows
        |> Seq.filter (fun row -> row["t"] <= 0.0)
        |> Seq.toArray

    let column (name: string) = rows |> Array.map (fun row -> row[name])
    let rates, dl0, dl1 = [ column "dl0_dot"; column "dl1_dot" ], column "dl0", column "dl1"
    let residual = all |> List.map _.Diagnostics["initial_value_residual"] |> List.max
    let lengths = lengthsOfChanged16Cell ()

    let dips (rate: float[]) =
        abs rate[0] + abs (Array.last rate) < exact && Array.max rate[1 .. rate.Length - 2] < 0.0

    [
        Finding(
            "A larger δM gives a larger volume and a faster expansion.",
            [
                for a, b in List.pairwise all ->
                    [ "volume"; "volume_dot" ] |> List.forall (fun name -> largest name a < largest name b)
            ],
            $"""Largest U: {listed (List.map (largest "volume") all)}. """
            + $"""Largest dU/dt: {listed (List.map (largest "volume_dot") all)}."""
        )
        Finding(
            "The rates of δl₀ and δl₁ vanish at the big bang and at time symmetry, and are negative between.",
            List.map dips rates,
            $"For δM/M = 0.1 their least values are {listed (List.map Array.min rates)}."
        )
        Finding(
            "δl₀ and δl₁ are never zero, and are equal at the big bang.",
            [ Array.min dl0 > 0.0 && Array.min dl1 > 0.0; abs (dl0[0] - dl1[0]) < exact ],
            $"For δM/M = 0.1 they start at {dl0[0]:F7} and {dl1[0]:F7}, and end at {Array.last dl0:F7} and {Array.last dl1:F7}."
        )
        Finding(
            "The slice of time symmetry meets the initial-value equation, Eq. (106).",
            [ residual < exact ],
            $"Its relative residual is at most {small residual}."
        )
        Finding(
            "With one mass changed, the 16-cell has four different edge lengths.",
            [ lengths = 4 ],
            $"It has {lengths}."
        )
    ]

let all (refinement: Refinement) : Finding list = onLattices () @ onSizes refinement @ onOneChangedMass ()
