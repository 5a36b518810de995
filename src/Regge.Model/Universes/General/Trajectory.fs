namespace Regge.Universes.General

open System
open Regge
open Regge.Numerics

/// A solved slice, and the direction in which the history goes on from it.
[<NoComparison; NoEquality>]
type internal Point =
    {
        State: State
        /// Forward in time for t > 0, at any length.
        Tangent: State
        Summary: SliceSummary
        /// |H dt| along the tangent.
        Efolds: float
        /// The volume's change along the tangent.
        Growth: float
    }

/// A piece of the history on which time is one Chebyshev series of a parameter: the mean of φ in the size chart, and
/// x = arsinh(H/H₀) in the Hubble chart.
[<NoComparison; NoEquality>]
type internal Panel =
    {
        Chart: Chart
        From: float
        To: float
        /// t, as the parameter goes from From at −1 to To at 1.
        Time: float[]
        Last: Point
    }

    member this.EndTime: float = Chebyshev.evaluate this.Time 1.0

    member this.ParameterAt(x: float) : float =
        if x = 1.0 then this.To else this.From + (this.To - this.From) * (x + 1.0) / 2.0

/// All that is known of the half t ≥ 0 of a history. A run resumed from this goes on exactly as an unbroken one.
[<NoComparison; NoEquality>]
type internal Trajectory =
    {
        Scales: Scales
        /// +1 if the universe grows away from time symmetry, and −1 if it shrinks.
        Direction: float
        Rest: Point
        /// The latest first.
        Panels: Panel list
        /// The range of the parameter to try next.
        Width: float
        /// The edge length at which a growing history is stopped.
        Cap: float
        Ending: Ending option
        /// The rows written so far, each followed by its residual; the latest first.
        Rows: float[] list
    }

    member this.Last: Point = if this.Panels.IsEmpty then this.Rest else this.Panels.Head.Last
    member this.Duration: float = if this.Panels.IsEmpty then 0.0 else this.Panels.Head.EndTime

    /// 1 for most universes, however fine the mesh. It falls to zero as Λ nears the static value, where the equations at
    /// rest turn singular. It compares H₀ with the radius of curvature, or with the cells if those are larger.
    member this.Stiffness(universe: Universe) : float =
        let rest = this.Rest.Summary
        let curvature = (8.0 * Math.PI * universe.Mass / rest.Volume + abs universe.Lambda) / 3.0
        min 1.0 (10.0 * pown this.Scales.Hubble 2 * max rest.LargestRhoSquared (1.0 / curvature))

    member this.Hubble(point: Point) : float = sqrt (this.Scales.HubbleSquared point.State.Y)

/// Solving for single points of the curve.
module internal Point =

    /// The relative residual of a tangent, which sets the accuracy of t.
    let tangentTolerance: float = 5e-11

    /// The relative residual of a slice. An error in it moves φ by 1/stiffness as much, and the tangent by that again.
    let tolerance (newton: Newton) (trajectory: Trajectory) : float =
        let universe = newton.Equations.Universe
        InitialSlice.tolerance universe * pown (trajectory.Stiffness universe) 2

    /// A chart's coordinate at a value of its parameter: y = ln cosh² x.
    let coordinate (chart: Chart) (parameter: float) : float =
        match chart with
        | Chart.Hubble -> 2.0 * Math.Asinh(sinh parameter * tanh parameter / 2.0)
        | Chart.Size -> parameter

    let parameter (chart: Chart) (state: State) : float =
        match chart with
        | Chart.Hubble -> Math.Asinh(sqrt (2.0 * exp (state.Y / 2.0) * sinh (state.Y / 2.0)))
        | Chart.Size -> state.Coordinate Chart.Size

    /// Completes a point from the equations as last evaluated.
    let measure
        (equations: Equations)
        (state: State)
        (summary: SliceSummary)
        (tangent: State)
        (direction: float)
        : Point =
        let along (slope: float[]) = Chunks.sum slope.Length (fun v -> slope[v] * tangent.Phi[v])

        {
            State = state
            Tangent = tangent
            Summary = summary
            Efolds =
                direction * along equations.TimeWeight
                / (if equations.Mass > 0.0 then equations.Mass else summary.Volume)
            Growth = along equations.VolumeSlope
        }

    /// The state and direction at a coordinate, from the cubic through two points, or the tangent if they are one.
    let private predict (chart: Chart) (a: Point) (b: Point) (target: float) : State * State =
        let origin = a.State.Coordinate chart
        let span = b.State.Coordinate chart - origin
        let slopeA, slopeB = a.Tangent.Coordinate chart, b.Tangent.Coordinate chart

        let combine (rise: float) (alongA: float) (alongB: float) (constant: float) =
            let inline mix (x: float) (x': float) (y: float) (y': float) =
                constant * x + rise * (y - x) + alongA / slopeA * x' + alongB / slopeB * y'

            {
                Phi =
                    Chunks.init a.State.Phi.Length (fun v ->
                        mix a.State.Phi[v] a.Tangent.Phi[v] b.State.Phi[v] b.Tangent.Phi[v])
                Y = mix a.State.Y a.Tangent.Y b.State.Y b.Tangent.Y
            }

        let forward = float (sign slopeA)

        if abs span < 1e-7 then
            combine 0.0 (target - origin) 0.0 1.0, combine 0.0 forward 0.0 0.0
        else
            let u = (target - origin) / span

            combine (u * u * (3.0 - 2.0 * u)) (span * u * (1.0 - u) * (1.0 - u)) (span * u * u * (u - 1.0)) 1.0,
            combine
                (forward * 6.0 * u * (1.0 - u) / span)
                (forward * (1.0 - u) * (1.0 - 3.0 * u))
                (forward * u * (3.0 * u - 2.0))
                0.0

    /// The point at a parameter near or between two known ones. Its tangent advances the coordinate by ±1.
    let solve
        (newton: Newton)
        (trajectory: Trajectory)
        (chart: Chart)
        (a: Point)
        (b: Point)
        (parameter: float)
        : Point option =
        let target = coordinate chart parameter
        let guess, heading = predict chart a b target
        let guess = if chart = Chart.Hubble then { guess with Y = target } else guess

        match newton.Solve(trajectory.Scales, chart, guess, 8, tolerance newton trajectory) with
        | Ok(state, summary) when state.Y > 0.0 || chart = Chart.Hubble ->
            newton.Tangent(trajectory.Scales, chart, state.Y, heading, tangentTolerance)
            |> Option.map (fun tangent -> measure newton.Equations state summary tangent trajectory.Direction)
        | _ -> None
