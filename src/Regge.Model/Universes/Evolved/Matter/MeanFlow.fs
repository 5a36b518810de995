/// The peculiar velocity of a box's particles as a field, which is linear in each cell. It is a covector in half cubes.
module internal Regge.Universes.Evolved.MeanFlow

open Regge
open Regge.Lattices
open Regge.Numerics

/// The particles' own are shared among the vertices by mass, of which those have `mass`. An empty vertex has none.
let atVertices (lists: CellLists) (mass: float[]) (squared: float[], hubble: float) : Triple[] =
    let complex, vertices = lists.Stars.Complex, lists.Stars.Subdomain.Vertices

    let velocities =
        lists.List(fun cell particle ->
            (Boxes.axesOf cell).Covector(particle.Covector.Plus(-hubble, Flow.offset complex squared particle)))
        |> lists.ByCell

    let sumsOf (pick: Triple -> float) =
        let sums = Array.zeroCreate<float> complex.VertexCount
        lists.Deposit((fun particle -> particle.Mass * pick (velocities(particle.Cell).[particle.Index])), sums)
        sums

    let x, y, z, means = sumsOf _.X, sumsOf _.Y, sumsOf _.Z, Array.zeroCreate<Triple> complex.VertexCount

    vertices.Each(fun v ->
        if mass[v] > 0.0 then
            means[v] <- { X = x[v] / mass[v]; Y = y[v] / mass[v]; Z = z[v] / mass[v] })

    vertices.Share means
    means

/// Its value at the place of a particle or a ray.
let between (complex: Triangulation) (means: Triple[]) (place: Particle) : Triple =
    let inline corner (k: int) = means[complex.Cells[4 * place.Cell + k]]

    (corner 0)
        .Times(place.Place 0)
        .Plus(place.Place 1, corner 1)
        .Plus(place.Place 2, corner 2)
        .Plus(place.Place 3, corner 3)
