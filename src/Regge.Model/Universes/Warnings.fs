/// Every warning that a history can carry.
module internal Regge.Warnings

let outsideConvergence (v: float) (radius: float) : Warning =
    Warning(
        "outside-convergence",
        $"Masses at v = {v:G6} lie outside the region of convergence, v < {radius:G6}. As they near the speed of light "
        + "their energy outgrows the curvature, so the lattice folds or grows without bound instead of reaching a big "
        + "bang. That is an effect of the coarse lattice, not of gravity; the dual lattice has its cells at these vertices."
    )

let onBoundary () : Warning =
    Warning(
        "on-convergence-boundary",
        "Masses on the edges lie on the boundary of the region of convergence: the edges keep a finite length at θ = 0."
    )

let cutBeforeRest (largest: float) : Warning =
    Warning(
        "cut-before-time-symmetry",
        $"max_length stops this universe while it expands. It would come to rest at a length of {largest:G6} and recollapse."
    )

let firstOrderInvalid (ratio: float) (since: float) : Warning =
    Warning(
        "first-order-invalid",
        $"First order has lost its meaning for |t| ≥ {since:G4}: there |δl| is more than {ratio} of l. "
        + "Use order: full, which holds while the struts are time-like."
    )

let singleSlice () : Warning =
    Warning(
        "single-slice",
        "Some vertices would leave time symmetry forwards in time and others backwards, so that slice is the whole history."
    )

let nearStatic (error: float) : Warning =
    Warning(
        "near-static",
        $"The universe is so nearly static at time symmetry that rounding leaves its times uncertain by about {error:G1} of themselves."
    )
