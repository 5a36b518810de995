/// The perturbed model: solves for M = 1 at either order, and scales the result to the scenario's mass.
module internal Regge.Universes.Perturbed.Perturbed

open Regge
open Regge.Universes.Perturbed.Equations

/// First order is reported as meaningless where |δl| exceeds this fraction of l.
let private trusted = 0.25

/// The power of M in a column.
let private dimension (column: string) : int =
    match column with
    | "volume" -> 3
    | "volume_dot" -> 2
    | "t"
    | "l"
    | "l0"
    | "l1"
    | "dl0"
    | "dl1" -> 1
    | _ -> 0

let half (scenario: PerturbedScenario) : Half =
    match scenario.Order with
    | Order.First -> FirstOrder.solve scenario.Perturbation scenario.Until
    | Order.Full -> FullOrder.solve scenario.Perturbation

/// |δl|/l grows with |t|, and δl₁ is the larger change, so there is one moment from which first order fails.
let private firstOrderWarnings (scenario: PerturbedScenario) (half: Half) (duration: float) : Warning list =
    let excess (time: float) =
        let row = Row(half.Columns, fst (half.Row time))
        abs row["dl1"] - trusted * row["l"]

    if scenario.Order = Order.Full || excess duration <= 0.0 then
        []
    else
        let since = if excess 0.0 > 0.0 then 0.0 else Regge.Numerics.Roots.between excess 0.0 duration
        [ Warnings.firstOrderInvalid trusted (since * scenario.Mass) ]

let solve (scenario: PerturbedScenario) (options: SolveOptions) : Solution =
    let half = half scenario
    let scales = half.Columns |> Array.map (dimension >> pown scenario.Mass)
    let worst = ref 0.0

    let row (time: float) =
        let values, residual = half.Row time
        worst.Value <- max worst.Value residual
        Array.map2 (fun value scale -> 0.0 + value * scale) values scales

    let atRest = row 0.0

    let rows, reason, duration =
        match scenario.Until with
        | Until.TimeSymmetry -> [| atRest |], Ending.TimeSymmetry, 0.0
        | until ->
            let later = options.MapRows(row, Rows.laterTimes scenario.Samples half.Duration)
            let reason = if until = Until.BigBang then Ending.BigBang else Ending.NullStruts
            Rows.bothSides half.Columns scenario.Samples later, reason, half.Duration

    {
        Kind = HistoryKind.Recollapsing
        Columns = half.Columns
        Rows = rows
        StartReason = reason
        EndReason = reason
        TimeSymmetry = Some atRest
        Age = half.Age |> Option.map (fun age -> age * scenario.Mass)
        MaxResidual = worst.Value
        Diagnostics = [ "initial_value_residual", half.InitialValueResidual ]
        Warnings = firstOrderWarnings scenario half duration
    }
