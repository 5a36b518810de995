/// The exact lattice of black holes at time symmetry: Clifton, Rosquist and Tavakol, arXiv:1203.6478.
module internal Regge.BlackHoleLattice

open Regge.Lattices
open Regge.Numerics

/// The metric is ψ⁴ × the unit sphere's, with ψ = Σ c/chord. This is ψ for c = 1.
let potential (holes: float[][]) (x: float[]) : float = holes |> Array.sumBy (fun hole -> 1.0 / Polytope.chord hole x)

/// N m for c = 1 and a regular arrangement, where each hole weighs m = 2c² Σ 1/(chord to each other hole).
let massOfHoles (holes: float[][]) : float = float holes.Length * 2.0 * potential holes[1..] holes[0]

/// With holes at the cells' centres: ψ² at a cell's corner and its mean along an edge, each over the largest radius
/// of FLRW of mass N m.
let radii (lattice: Lattice) : float * float =
    let holes = Polytope.centres lattice 3
    let radius = (Flrw.ofLattice lattice (massOfHoles holes) 0.0).Source
    let corner, middle = Polytope.centre lattice 0, Polytope.centre lattice 1
    let arc = acos (Polytope.dot corner middle)

    let along (s: float) =
        let point = Array.map2 (fun a b -> a * sin (arc * (1.0 - s)) + b * sin (arc * s)) corner middle
        pown (potential holes (Polytope.onSphere point)) 2 / radius

    along 0.0, RunningIntegral(along, 1.0).Total
