namespace Regge

open System
open System.Collections.Generic
open Regge.Checks
open Regge.Numerics

/// One column at one time on three meshes, and Richardson's extrapolation of it to a mesh of no size. The error is
/// Roache's grid convergence index (J. Fluids Eng. 116, 405), with a safety factor of 1.25 and an order of at most 2.
[<Sealed>]
type Extrapolated internal (column: Column, sizes: float[], values: float[], rounding: float) =
    let coarser, finer = values[1] - values[0], values[2] - values[1]
    let isSettled = max (abs coarser) (abs finer) <= rounding

    /// The coarser difference over the finer, if the error goes as a power of the cells' size.
    let ratioAt (power: float) =
        (sizes[0] ** power - sizes[1] ** power) / (sizes[1] ** power - sizes[2] ** power)

    // Below an order of ½ the values have not begun to settle. Above 6 the last difference is small by accident.
    let order =
        if not isSettled && coarser / finer > ratioAt 0.5 && coarser / finer < ratioAt 6.0 then
            Some(Roots.between (fun power -> ratioAt power - coarser / finer) 0.5 6.0)
        else
            None

    let remainder (power: float) = finer / ((sizes[1] / sizes[2]) ** power - 1.0)

    let estimate =
        match order with
        | Some power -> Some(values[2] + remainder power, 1.25 * abs (remainder (min power 2.0)))
        | None when isSettled -> Some(values[2], max (abs coarser) (abs finer))
        | None -> None

    member _.Column: Column = column

    /// From the coarsest mesh to the finest.
    member _.Values: IReadOnlyList<float> = values

    /// The observed order of convergence. It is null if the values do not converge, or already agree to rounding.
    member _.Order: Nullable<float> = Option.toNullable order

    /// The value to which they tend; null if they do not converge.
    member _.Limit: Nullable<float> = Option.toNullable (Option.map fst estimate)

    /// The estimated error of the finest mesh's value; null if they do not converge.
    member _.Error: Nullable<float> = Option.toNullable (Option.map snd estimate)

/// A scenario's histories on three meshes, compared at the times that they share.
[<Sealed>]
type MeshStudy
    internal (meshes: int[], histories: History[], isOfParticles: bool, isOfSteps: bool, warnings: Warning list) =
    let timeOf (row: Row) = row[Column.Time.Name]
    let rowsByTime = histories |> Array.map (fun history -> dict [ for row in history.Rows -> timeOf row, row ])

    // The end of a history in blocks has a block on one side only, and so another error in its rate.
    let isEnd (time: float) =
        histories |> Array.exists (fun own -> time = timeOf own.Start || time = timeOf own.End)

    let times =
        [|
            for time in Seq.map timeOf histories[0].Rows do
                if rowsByTime |> Array.forall _.ContainsKey(time) && not (isOfSteps && isEnd time) then
                    time
        |]

    /// What rounding may do to a column on a row. A column that can be all but zero is set against the row's own size L and time scale,
    /// which is 1/H or at most 100 L.
    let rounding (column: Column) (row: Row) =
        let length = Math.Cbrt row[Column.Volume.Name]

        let natural =
            if histories[2].NaturalSize column > 0.0 then
                pown length column.Dimension.Length
                * pown (min (1.0 / abs row[Columns.hubble.Name]) (100.0 * length)) column.Dimension.Time
            else
                0.0

        // The backreaction is a square of rates, and one of 10⁻⁹ H² is real.
        max (1e-9 * abs row[column.Name]) ((if column.Dimension.Time < -1 then 1e-13 else 1e-9) * natural)

    /// For each mesh from the coarsest, a box's cubes along x, or else the subdivision. In a study of the particles, their number along a side.
    /// In a study of the step, the number by which it is divided.
    member _.Meshes: IReadOnlyList<int> = meshes

    /// Whether the particles have been refined on one mesh.
    member _.IsOfParticles: bool = isOfParticles

    /// Whether the regular model's step has been refined.
    member _.IsOfSteps: bool = isOfSteps

    /// What is doubtful about the comparison itself. Each history has its own warnings too.
    member _.Warnings: IReadOnlyList<Warning> = warnings

    member _.Histories: IReadOnlyList<History> = histories

    /// The times at which all three have a row, ascending. There is at least one.
    member _.Times: IReadOnlyList<float> = times

    /// Every column but t, at one of those times. A cosmological box adds the power in each shell whose waves are four of the
    /// middle mesh's cubes or particles long and that the coarsest has whole, as `power_1` and so on. An observer adds the fitted H₀, its dipole and Ω_Λ on the last row.
    /// Then come the shells over linear theory, the departure from even dust, Ω_Q and, on the last row, the sky's scatter.
    member _.At(time: float) : IReadOnlyList<Extrapolated> =
        let sizes = meshes |> Array.map (fun count -> 1.0 / float count)

        let rows = rowsByTime |> Array.map (fun own -> own[time])
        let isCosmic = not (isNull histories[0].Cosmos)

        let shells =
            Array.map2 (fun own (row: Row) -> if isCosmic then Quoted.shellsAt own row["z"] else [||]) histories rows

        let longShells =
            if isCosmic then
                min
                    (shells[0].Length - 1)
                    ((if shells[1].[0].Comoving.HasValue then 2 * shells[1].Length else meshes[1]) / 4)
            else
                0

        let quoted =
            (histories, rows)
            ||> Array.map2 (fun own row ->
                Quoted.at own row longShells @ (if timeOf own.End = time then Quoted.ofSky own else []))

        [|
            for column in histories[2].Layout.Columns do
                if column <> Column.Time then
                    let values = rowsByTime |> Array.map (fun rows -> rows[time].[column.Name])
                    Extrapolated(column, sizes, values, rounding column rowsByTime[2].[time])
            for column in histories[2].Layout.Diagnostics do
                let isFitted = column.Name.EndsWith("_fit", StringComparison.Ordinal) || column.Name = "hubble_dipole"

                if
                    isFitted
                    && histories
                       |> Array.forall (fun own -> timeOf own.End = time && own.Diagnostics.ContainsKey column.Name)
                then
                    Extrapolated(column, sizes, histories |> Array.map (fun own -> own.Diagnostics[column.Name]), 0.0)
            for j in [ 0 .. longShells - 1 ] |> List.filter (fun j -> shells[0].[j].Linear > 0.0) do
                let column =
                    Columns.number $"power_{j + 1}" (FormattableString.Invariant $"P at k = {shells[0].[j].K:G3}")

                Extrapolated(column, sizes, shells |> Array.map (fun own -> own[j].Power), 0.0)
            for column, _ in quoted[2] do
                let values =
                    quoted |> Array.choose (List.tryFind (fun (own, _) -> own.Name = column.Name)) |> Array.map snd

                if values.Length = 3 && Array.forall Double.IsFinite values then
                    Extrapolated(column, sizes, values, 0.0)
        |]
