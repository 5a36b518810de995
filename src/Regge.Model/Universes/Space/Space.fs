namespace Regge.Universes

open System.Collections.Generic
open Regge
open Regge.Lattices

/// A mesh and the masses on it, as the general and the evolved model both describe them.
[<NoComparison; NoEquality>]
type internal Space =
    {
        LazyMesh: Lazy<Mesh>
        /// If there is one, it takes the place of Mesh.
        Box: Box | null
        Subdivide: int
        Masses: IReadOnlyList<GeneralMasses>
        /// Where the modes of a box's dust are evaluated, and so where that dust lies.
        ModeSites: Sites
    }

    static member Of(s: GeneralScenario) : Space =
        {
            LazyMesh = s.LazyMesh
            Box = s.Box
            Subdivide = s.Subdivide
            Masses = s.Masses
            ModeSites = Sites.Vertices
        }

    /// A start that is not from masses has none until its first poles have measured them.
    static member Of(s: EvolvedScenario) : Space =
        {
            LazyMesh = s.LazyMesh
            Box = s.Box
            Subdivide = s.Subdivide
            Masses = (if s.Start.IsMasses then s.Masses else [||] :> IReadOnlyList<GeneralMasses>)
            ModeSites = Sites.Vertices
        }

    member this.Mesh: Mesh = this.LazyMesh.Value

    /// How many cells or vertices there are after subdivision.
    member this.Count(sites: Sites) : float =
        let f = float this.Subdivide
        let inCell = (f - 1.0) * (f - 2.0) * (f - 3.0) / 6.0 + (f + 1.0) * f * (f - 1.0) / 6.0

        match this.Box, sites with
        | NonNull box, _ -> box.Cubes * (if sites = Sites.Cells then 12.0 else 2.0)
        | _, Sites.Cells -> float this.Mesh.CellCount * Subdivision.CellsPerCell this.Subdivide
        | _, Sites.Vertices ->
            float this.Mesh.VertexCount
            + float this.Mesh.EdgeCount * (f - 1.0)
            + float this.Mesh.CellCount * ((f - 1.0) * (f - 2.0) + inCell)
