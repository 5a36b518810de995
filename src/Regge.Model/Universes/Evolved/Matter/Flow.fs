/// A particle's motion against the even expansion of its cell, on a level slice with the squared lengths s.
module internal Regge.Universes.Evolved.Flow

open Regge
open Regge.Lattices
open Regge.Numerics

/// s on a cell's six edges.
[<Struct>]
type CellLengths = { S01: float; S02: float; S03: float; S12: float; S13: float; S23: float }

let inline lengths (complex: Triangulation) (squared: float[]) (cell: int) : CellLengths =
    let inline s k = squared[complex.CellEdges[6 * cell + k]]
    { S01 = s 0; S02 = s 1; S03 = s 2; S12 = s 3; S13 = s 4; S23 = s 5 }

/// The covector from the circumcentre of a particle's cell to the particle, o_i = −½ Σ_j λ_j s_ij. Like the others here, it
/// is given at the corners 1, 2 and 3, less its value at corner 0.
let inline offsetIn (s: CellLengths) (particle: Particle) : Triple =
    let x0, x1, x2, x3 = particle.Place 0, particle.Place 1, particle.Place 2, particle.Place 3
    let atFirst = x1 * s.S01 + x2 * s.S02 + x3 * s.S03

    {
        X = 0.5 * (atFirst - (x0 * s.S01 + x2 * s.S12 + x3 * s.S13))
        Y = 0.5 * (atFirst - (x0 * s.S02 + x1 * s.S12 + x3 * s.S23))
        Z = 0.5 * (atFirst - (x0 * s.S03 + x1 * s.S13 + x2 * s.S23))
    }

let offset (complex: Triangulation) (squared: float[]) (particle: Particle) : Triple =
    offsetIn (lengths complex squared particle.Cell) particle

/// Adds to a particle's covector.
let inline push (particle: Particle) (change: Triple) : unit =
    particle.Set(Slot.Velocity + 1, particle.Velocity 1 + change.X)
    particle.Set(Slot.Velocity + 2, particle.Velocity 2 + change.Y)
    particle.Set(Slot.Velocity + 3, particle.Velocity 3 + change.Z)

/// λ_i λ_j at the ends of one of the six edges of a particle's cell.
let inline edgeWeight (particle: Particle) (k: int) : float =
    particle.Place(Triangulation.firstCorner k) * particle.Place(Triangulation.secondCorner k)

/// γ = √(1 + H² Σ λ_i λ_j s_ij), which is a particle's proper time from the apex of a slice's cone over that of the vertices, 1/H.
let coneFactor (complex: Triangulation) (squared: float[], hubble: float) (particle: Particle) : float =
    let sum =
        Chunks.sumWithin 0 6 (fun k -> edgeWeight particle k * squared[complex.CellEdges[6 * particle.Cell + k]])

    sqrt (1.0 + hubble * hubble * sum)

let cellVolume (complex: Triangulation) (squared: float[]) (cell: int) : float =
    Tetrahedron.volume (fun k -> squared[complex.CellEdges[6 * cell + k]])

/// The inverse metric g of a cell, in the basis of its edges from corner 0.
let inverseMetric (complex: Triangulation) (squared: float[]) (cell: int) : Symmetric =
    let inline s k = squared[complex.CellEdges[6 * cell + k]]
    let g12, g13, g23 = Tetrahedron.products 0.5 (s 0, s 1, s 2) (s 3, s 4, s 5)
    let c11, c22, c33, c12, c13, c23, determinant = Tetrahedron.cofactors (s 0, s 1, s 2) (g12, g13, g23)
    let inline row x y z = { X = x; Y = y; Z = z }.Times(1.0 / determinant)
    { RowX = row c11 c12 c13; RowY = row c12 c22 c23; RowZ = row c13 c23 c33 }

/// The peculiar velocity u − H o, as a covector, and the inverse metric of the particle's cell.
let peculiar
    (complex: Triangulation)
    (squared: float[], hubble: float)
    (particle: Particle)
    : struct (Triple * Symmetric) =
    struct (particle.Covector.Plus(-hubble, offset complex squared particle),
            inverseMetric complex squared particle.Cell)

/// v² = w/(1 + w), where w is the covector's squared norm.
let speedSquared (struct (covector: Triple, inverse: Symmetric)) : float =
    let norm = covector.Dot(inverse.Times covector)
    norm / (1.0 + norm)

/// A place in the unit box, from 0 up to 1.
let inline wrapped (place: Triple) : Triple =
    let inline along (x: float) = if x - floor x < 1.0 then x - floor x else 0.0
    { X = along place.X; Y = along place.Y; Z = along place.Z }

/// Corner 0 of a box's cell, in half cubes.
let inline firstCorner (layer: Layer) (complex: Triangulation) (cell: int) : Triple =
    let inline along (axis: int) = float (Boxes.place layer complex.Cells[4 * cell] axis)
    { X = along 0; Y = along 1; Z = along 2 }.Plus(float (2 * layer.Box.X), layer.Origin)

let inline private positionFrom (box: Box) (first: Triple, axes: Basis) (particle: Particle) : Triple =
    let moved = { X = particle.Place 1; Y = particle.Place 2; Z = particle.Place 3 }.Along(axes.A, axes.B, axes.C)

    wrapped
        {
            X = (first.X + moved.X) / float (2 * box.X)
            Y = (first.Y + moved.Y) / float (2 * box.Y)
            Z = (first.Z + moved.Z) / float (2 * box.Z)
        }

/// A particle's place in a box, as fractions of the sides from 0 up to 1.
let position (layer: Layer) (complex: Triangulation) (particle: Particle) : Triple =
    positionFrom layer.Box (firstCorner layer complex particle.Cell, Boxes.axesOf particle.Cell) particle

/// The same for the many particles of one cell.
let positionIn (layer: Layer) (complex: Triangulation) (cell: int) : Particle -> Triple =
    let first, axes = firstCorner layer complex cell, Boxes.axesOf cell
    fun particle -> positionFrom layer.Box (first, axes) particle

/// A peculiar velocity along a box's axes, as a part of the speed of light. The axes are made orthonormal in the cell by the
/// symmetric square root of its metric, which turns them least.
let alongAxes (cell: int) (struct (covector: Triple, inverse: Symmetric)) : Triple =
    let axes, raised = Boxes.axesOf cell, inverse.Times covector
    axes.Transform(inverse).OverRoot(axes.Vector raised).Times(1.0 / sqrt (1.0 + covector.Dot raised))
