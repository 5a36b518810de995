/// A particle's motion against the even expansion of its cell, on a level slice with the squared lengths s.
module internal Regge.Universes.Evolved.Flow

open Regge
open Regge.Lattices
open Regge.Numerics

/// The covector from the circumcentre of a particle's cell to the particle, o_i = −½ Σ_j λ_j s_ij. Like the others here, it
/// is given at the corners 1, 2 and 3, less its value at corner 0.
let offset (complex: Triangulation) (squared: float[]) (particles: Particles) (i: int) : Triple =
    let inline s k = squared[complex.CellEdges[6 * particles.Cell[i] + k]]
    let inline x k = particles.State[Particle.Size * i + Particle.Place + k]
    let s01, s02, s03, s12, s13, s23 = s 0, s 1, s 2, s 3, s 4, s 5
    let atFirst = x 1 * s01 + x 2 * s02 + x 3 * s03

    {
        X = 0.5 * (atFirst - (x 0 * s01 + x 2 * s12 + x 3 * s13))
        Y = 0.5 * (atFirst - (x 0 * s02 + x 1 * s12 + x 3 * s23))
        Z = 0.5 * (atFirst - (x 0 * s03 + x 1 * s13 + x 2 * s23))
    }

/// Adds to a particle's covector.
let inline push (particles: Particles) (i: int) (change: Triple) : unit =
    let at = Particle.Size * i + Particle.Velocity
    particles.State[at + 1] <- particles.State[at + 1] + change.X
    particles.State[at + 2] <- particles.State[at + 2] + change.Y
    particles.State[at + 3] <- particles.State[at + 3] + change.Z

/// λ_i λ_j at the ends of one of the six edges of a particle's cell.
let inline edgeWeight (particles: Particles) (i: int) (k: int) : float =
    let at = Particle.Size * i + Particle.Place

    particles.State[at + Triangulation.firstCorner k]
    * particles.State[at + Triangulation.secondCorner k]

/// γ = √(1 + H² Σ λ_i λ_j s_ij), which is a particle's proper time from the apex of a slice's cone over that of the vertices, 1/H.
let coneFactor (complex: Triangulation) (squared: float[], hubble: float) (particles: Particles) (i: int) : float =
    let sum =
        Chunks.sumWithin 0 6 (fun k -> edgeWeight particles i k * squared[complex.CellEdges[6 * particles.Cell[i] + k]])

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
    (particles: Particles)
    (i: int)
    : struct (Triple * Symmetric) =
    let inline u k = particles.State[Particle.Size * i + Particle.Velocity + k]
    let covector = { X = u 1 - u 0; Y = u 2 - u 0; Z = u 3 - u 0 }.Plus(-hubble, offset complex squared particles i)
    struct (covector, inverseMetric complex squared particles.Cell[i])

/// v² = w/(1 + w), where w is the covector's squared norm.
let speedSquared (struct (covector: Triple, inverse: Symmetric)) : float =
    let norm = covector.Dot(inverse.Times covector)
    norm / (1.0 + norm)

/// A particle's place in a box, as fractions of the sides from 0 up to 1.
let position (layer: Layer) (complex: Triangulation) (particles: Particles) (i: int) : Triple =
    let box, cell = layer.Box, particles.Cell[i]
    let inline x corner = particles.State[Particle.Size * i + Particle.Place + corner]
    let moved = (Boxes.axesOf cell).Vector { X = x 1; Y = x 2; Z = x 3 }

    let inline fraction (axis: int) (count: int) (gap: float) =
        let unwrapped = (float (Boxes.place layer complex.Cells[4 * cell] axis) + gap) / float (2 * count)
        if unwrapped - floor unwrapped < 1.0 then unwrapped - floor unwrapped else 0.0

    {
        X = fraction 0 box.X moved.X
        Y = fraction 1 box.Y moved.Y
        Z = fraction 2 box.Z moved.Z
    }

/// A peculiar velocity along a box's axes, as a part of the speed of light. The axes are made orthonormal in the cell by the
/// symmetric square root of its metric, which turns them least.
let alongAxes (cell: int) (struct (covector: Triple, inverse: Symmetric)) : Triple =
    let axes, raised = Boxes.axesOf cell, inverse.Times covector
    axes.Transform(inverse).OverRoot(axes.Vector raised).Times(1.0 / sqrt (1.0 + covector.Dot raised))
