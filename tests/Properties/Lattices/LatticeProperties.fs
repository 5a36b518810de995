module Regge.Properties.LatticeProperties

open Xunit
open Regge
open Regge.Lattices

[<Fact>]
let ``the symbols give eleven lattices, whose counts are those of their reflection groups`` () =
    Assert.Equal(
        "5-cell 8-cell 16-cell 24-cell 120-cell 600-cell 4-3-4 4-3-5 5-3-4 5-3-5 3-5-3",
        Lattice.All |> Seq.map _.Name |> String.concat " "
    )

    for lattice in closedLattices do
        let counts = [| lattice.Vertices; lattice.Edges; lattice.Faces; float lattice.Cells |]
        Assert.Equal<float>(counts, Array.init 4 (fun dimension -> float (Polytope.centres lattice dimension).Length))

[<Theory>]
[<InlineData("4-3-5", 1.72248)>]
[<InlineData("5-3-4", 4.30621)>]
[<InlineData("5-3-5", 11.19906)>]
[<InlineData("3-5-3", 4.68603)>]
let ``a hyperbolic cell has its known volume`` (name: string, volume: float) =
    near 6e-6 volume (Flrw.hyperbolicVolume (Lattice.Named name))

[<Check(25)>]
let ``a subdivided lattice is a manifold with the stated counts`` (which: Fraction) (factor: Fraction) =
    let lattice = which.Of tetrahedral
    let f = factor.Of [ 2 .. (if lattice.Cells = 600 then 3 else 7) ]
    let fine = Subdivision(Mesh.OfLattice lattice, f).Build()
    let rebuilt = get (Mesh.Create(fine.Cells.ToArray(), fine.Coordinates.ToArray()))
    Assert.Equal(lattice.Cells * f * (5 * f * f - 2) / 3, fine.CellCount)

    let space = Universes.Space.Of(GeneralScenario(Mesh = Mesh.OfLattice lattice, Subdivide = f))
    Assert.Equal(float fine.VertexCount, space.Count Sites.Vertices)
    Assert.Equal(fine.VertexCount + fine.CellCount, fine.EdgeCount)
    Assert.True rebuilt.WrapsOrigin

    // Each cell's edges are the ones between its corners.
    let ends (mesh: Mesh) =
        mesh.Complex.CellEdges
        |> Array.map (fun e -> mesh.Complex.Edges[2 * e], mesh.Complex.Edges[2 * e + 1])

    Assert.True((ends rebuilt = ends fine))

[<Check(20)>]
let ``interpolation between subdivisions keeps the points in place`` (fine: Fraction) (coarse: Fraction) =
    let from, onto = Template(coarse.Of [ 1..5 ]), Template(fine.Of [ 1..9 ])

    for point in onto.Points do
        let corners, weights = from.Locate point
        Assert.True(Array.min weights > -1e-15)

        for k in 0..3 do
            let place =
                Array.map2 (fun corner weight -> weight * float from.Points[corner].[k]) corners weights
                |> Array.sum

            near 1e-13 (float point[k] / float onto.Factor) (place / float from.Factor)

let private fiveCell = (Mesh.OfLattice Lattice.All[0]).Cells.ToArray()

let private fault (result: Result<Mesh, MeshFault>) =
    match result with
    | Error e -> e
    | Ok _ -> failwith "it was accepted"

[<Fact>]
let ``what is not a closed connected manifold is refused, by name`` () =
    let withCopy (label: int -> int) = Mesh.Create(Array.append fiveCell (Array.map label fiveCell))
    Assert.True((fault (Mesh.Create [||])).IsMalformed)
    Assert.Equal(MeshFault.RepeatedVertex(0, 1), fault (Mesh.Create [| 0; 1; 1; 2 |]))

    Assert.Equal(
        MeshFault.RepeatedCell(5, [| 3; 2; 1; 0 |]),
        fault (Mesh.Create(Array.append fiveCell [| 3; 2; 1; 0 |]))
    )

    Assert.Contains("boundary", string (fault (Mesh.Create fiveCell[4..])))

    Assert.Equal(
        MeshFault.UnpairedTriangle(5, [| 0; 1; 2 |], 3),
        fault (Mesh.Create(Array.append fiveCell [| 0; 1; 2; 9 |]))
    )

    Assert.Equal(MeshFault.Disconnected(5, [| 5; 6; 7; 8 |]), fault (withCopy ((+) 5)))
    Assert.Equal(MeshFault.LinkNotSphere(0, 0), fault (withCopy (fun v -> if v = 0 then 0 else v + 5)))

    let squashed =
        (Mesh.OfLattice Lattice.All[0]).Coordinates.ToArray()
        |> Array.mapi (fun k x -> if k % 4 < 2 then 0.0 else x)

    Assert.True((fault (Mesh.Create(fiveCell, squashed))).IsFlatCell)

[<Fact>]
let ``the suspension of a torus is refused at its poles`` () =
    let torus =
        [
            for i in 0..6 do
                for middle in [ 1; 2 ] -> [ i; (i + middle) % 7; (i + 3) % 7 ]
        ]

    let cells =
        [|
            for pole in [ 7; 8 ] do
                for triangle in torus do
                    yield! pole :: triangle
        |]

    Assert.Equal(MeshFault.LinkNotSphere(0, 7), fault (Mesh.Create cells))
