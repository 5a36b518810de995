/// The perturbed model: solves for M = 1 at either order, and scales the result to the scenario's mass.
module internal Regge.Universes.Perturbed.Perturbed

open Regge
open Regge.Universes.Perturbed.Equations

/// First order is reported as meaningless where |δl| exceeds this fraction of l.
let private trusted = 0.25

let private otherEdges = Columns.length "l0" "other edges l₀"
let private changedEdges = Columns.length "l1" "changed cell's edges l₁"
let private unperturbed = Columns.length "l" "unperturbed edges l"

let private fullLayout =
    Layout(
        [|
            Column.Time
            otherEdges
            changedEdges
            Columns.speed "l0_dot" "dl₀/dt"
            Columns.speed "l1_dot" "dl₁/dt"
            Column.Volume
            Column.VolumeRate
        |],
        [| changedEdges; otherEdges |]
    )

let private firstLayout =
    Layout(
        [|
            yield! fullLayout.Columns
            unperturbed
            Columns.speed "l_dot" "dl/dt"
            Columns.number "theta" "dihedral angle θ"
            Columns.length "dl0" "δl₀"
            Columns.length "dl1" "δl₁"
            Columns.speed "dl0_dot" "dδl₀/dt"
            Columns.speed "dl1_dot" "dδl₁/dt"
            Columns.number "dtheta0" "δθ⁽⁰⁾"
        |],
        [| changedEdges; otherEdges; unperturbed |]
    )

let layout (order: Order) : Layout =
    match order with
    | Order.First -> firstLayout
    | Order.Full -> fullLayout

/// A moment of a half history of some order, for M = 1.
let rowAt (order: Order) (half: Half) (time: float) : Row = Row((layout order).ColumnArray, fst (half.Row time))

let half (scenario: PerturbedScenario) : Half =
    match scenario.Order with
    | Order.First -> FirstOrder.solve scenario.Perturbation scenario.Until
    | Order.Full -> FullOrder.solve scenario.Perturbation

/// |δl|/l grows with |t|, and δl₁ is the larger change, so there is one moment from which first order fails.
let private firstOrderWarnings (scenario: PerturbedScenario) (half: Half) (duration: float) : Warning list =
    let excess (time: float) =
        let row = rowAt Order.First half time
        abs row["dl1"] - trusted * row["l"]

    if scenario.Order = Order.Full || excess duration <= 0.0 then
        []
    else
        let since = if excess 0.0 > 0.0 then 0.0 else Regge.Numerics.Roots.between excess 0.0 duration
        [ Warnings.firstOrderInvalid trusted (since * scenario.Mass) ]

let solve (scenario: PerturbedScenario) (options: SolveOptions) : Solution =
    let half = half scenario
    let columns = (layout scenario.Order).ColumnArray
    let worst = ref 0.0

    let row (time: float) =
        let values, residual = half.Row time
        worst.Value <- max worst.Value residual
        Rows.scale columns scenario.Mass values

    let atRest = row 0.0

    let rows, reason, duration =
        match scenario.Until with
        | Until.TimeSymmetry -> [| atRest |], Ending.TimeSymmetry, 0.0
        | until ->
            let later = options.MapRows(row, Rows.laterTimes scenario.Samples half.Duration)
            let reason = if until = Until.BigBang then Ending.BigBang else Ending.NullStruts
            Rows.bothSides columns scenario.Samples later, reason, half.Duration

    {
        Kind = HistoryKind.Recollapsing
        Layout = layout scenario.Order
        Rows = rows
        StartReason = reason
        EndReason = reason
        TimeSymmetry = Some atRest
        Age = half.Age |> Option.map (fun age -> age * scenario.Mass)
        MaxResidual = worst.Value
        Diagnostics = [ "initial_value_residual", half.InitialValueResidual ]
        SkippedRows = 0
        NaturalSizes = []
        Expansion = None
        Sky = None
        BoxSkies = [||]
        Cosmos = None
        Tables = []
        Warnings = firstOrderWarnings scenario half duration
    }
