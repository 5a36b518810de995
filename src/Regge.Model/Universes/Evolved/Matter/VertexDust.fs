namespace Regge.Universes.Evolved

open System
open Regge
open Regge.Universes

/// Dust whose mass stays on the vertices. Its world lines are the poles themselves, so nothing crosses a tent, and every
/// pole has a lapse of 1.
[<Sealed>]
type internal VertexDust(mesh: Mesh, vertices: Numerics.Partition, mass: float[]) =
    interface IMatter with
        member _.Mass = mass
        member _.Free = None
        member _.AddFirstMomenta(_, _) = ()
        member _.Digest() = CheckpointBytes.digestOf vertices mass
        member _.Reverse() = ()
        member _.BeginSlab(_, _, _) = None
        member _.EndSlab() = ()
        member _.Observe _ = [||], [||]

        /// Each vertex is at rest. Its pole has the product −ṡ/4 with each of its spokes, which is H o if all expand alike.
        member _.Flow slice =
            let rates = Array.copy slice.Rate

            MatterFlow(
                (fun _ -> Unchecked.defaultof<_>),
                fun place -> (Boxes.axesOf place.Cell).Covector((Flow.offset mesh.Complex rates place).Times 0.5)
            )

        member _.Save _ = ()
        member _.Load eachSaved = eachSaved ignore

module internal VertexMatter =

    let first (mesh: Mesh) (mass: float[]) : FirstMatter =
        {
            Mass = mass
            OnPole = Array.get mass
            Constants = []
            Diagnostics = []
            Create = fun border -> VertexDust(mesh, border.Stars.Subdomain.Vertices, mass)
        }

    /// A cell's mass is shared among its corners.
    let private ofMasses (loading: Loading) : Loading * FirstMatter =
        let mass = Masses.onVertices loading.Mesh.Complex.Cells loading.CellMass loading.VertexMass
        Array.Clear loading.CellMass
        { loading with VertexMass = mass }, first loading.Mesh mass

    let kind: MatterKind =
        {
            Sites = Sites.Vertices
            CrossesCells = false
            Check = fun _ -> id
            OfMasses = ofMasses
            ParticlesPerCell = 0.0
            Columns = [||]
            Fields = fun _ -> [||]
            Confirmed = [ SliceColumns.leastDensity; SliceColumns.greatestDensity ]
            LocalEnergy = fun _ _ -> 0.0
            ShortestSlab = 0.0
            HeavyLump =
                "the cells round so heavy a vertex rival its own Hubble length. Spread the mass over more vertices"
            ShearAdvice =
                "The mesh falls with the masses on its vertices. To follow them further, use matter: particles."
            Warnings = fun _ -> []
        }
