/// What the paper assumes, measured from Regge's action.
module internal Regge.Checks.Assumptions

open Regge
open Regge.Checks.Cases

/// The full-order 5-cell at l̇₁ = 0.9, with the apex E at a given place in the order of the vertices.
let reordered (scenario: PerturbedScenario) (apex: int) : AuditMoment =
    let _, lengths, time = Audit.perturbedHistory scenario
    Audit.measure (Audit.perturbedProbes scenario apex) (Moments.perturbed apex lengths time)

/// A control: the regular 5-cell at l̇ = 0.9, audited with its acceleration and its mass multiplied by factors.
let withPlantedError (acceleration: float) (mass: float) : AuditMoment =
    let duration, lengths, time = Audit.perturbedHistory (PerturbedScenario(Perturbation = 0.0))
    let l = lengths >> snd
    let tangent t = l time + Audit.landmarkRate * (t - time)
    let wrong t = tangent t + acceleration * (l t - tangent t)
    let claimed = RegularScenario(Masses = [| RegularMasses(Place.Cells, Amount.Total mass) |])
    Audit.measure (Audit.regularProbes claimed id) (Moments.regular wrong duration time)

/// ∂(8πS)/∂(d²) on a diagonal AE′ at l̇₁ = 0.9, as δt is halved four times.
let diagonalOrder (scenario: PerturbedScenario) : Convergence =
    let _, lengths, time = Audit.perturbedHistory scenario
    let moment, atA = Moments.perturbed 4 lengths time, (Audit.perturbedProbes scenario 4)[0]
    let steps = Array.init 5 (fun i -> 0.008 * moment.Length / pown 2.0 i)

    Convergence(
        "a diagonal's equation",
        steps,
        [| for step in steps -> atA.Diagonal(Probe.Lay(moment.Slabs.Value step), 4).Sum |]
    )

let all (options: SolveOptions) : Finding list =
    let full = PerturbedScenario(Perturbation = 0.1, Order = Order.Full)
    let regular = Audit.run (Scenario.Regular(RegularScenario())) options |> orFail
    let changed = Audit.run (Scenario.Perturbed full) options |> orFail
    let isZero (residual: float) = residual < regular.Threshold
    let orders = [ for apex in 0..4 -> (reordered full apex).Strut ]
    let hasty, heavy = (withPlantedError 1.01 1.0).Edge.Value, (withPlantedError 1.0 1.01).Strut
    let order, derivative = (diagonalOrder full).Order, changed.Derivatives

    // An order is a whole number, and a fit within a tenth of one is taken for it.
    let isAtLeast (whole: float) = order > whole - 0.1

    [
        Finding(
            "On a regular lattice, the constraint is a first integral of the evolution equation.",
            [ List.forall isZero [ regular.Strut; regular.Edge.Value; regular.Diagonal.Value ] ],
            $"Residuals on the 5-cell: struts {small regular.Strut}, edges {small regular.Edge.Value}, "
            + $"diagonals {small regular.Diagonal.Value}. Below {small regular.Threshold} is zero."
        )
        Finding(
            "The strut equations do not depend on how the blocks are triangulated.",
            List.map isZero orders,
            "With the apex at each of the five places in the order of the vertices, "
            + $"the struts' residual is at most {small (List.max orders)}."
        )
        Finding(
            "In Eq. (52), a diagonal's equation does not diverge as δt → 0.",
            [ isAtLeast 0.0 ],
            $"On a diagonal AE′, ∂(8πS)/∂(d²) has the fitted order {order:F3} in δt."
        )
        Finding(
            "A diagonal's equation probably vanishes like δt.",
            [ isAtLeast 1.0 ],
            $"""It tends to {derivative["diagonal_AE"]:F7} on AE′, and to {abs derivative["diagonal_AB"]:F7} on AB′."""
        )
        Finding(
            "With one mass changed, the constraints still imply the evolution equations.",
            [ isZero changed.Edge.Value ],
            $"The struts' residual is {small changed.Strut} and the edges' {small changed.Edge.Value}. "
            + $"""∂(8πS)/∂(l₁²) is {derivative["edge_AB_per_dt"]:F7} δt on an edge AB."""
        )
        Finding(
            "As a control: this measurement notices an error of 1%.",
            [ not (isZero hasty); not (isZero heavy) ],
            $"A 5-cell with such an acceleration gives {small hasty} on the edges, "
            + $"and one with such a mass {small heavy} on the struts."
        )
    ]
