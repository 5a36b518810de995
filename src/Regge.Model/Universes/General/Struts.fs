namespace Regge.Universes.General

open System.Threading
open Regge
open Regge.Lattices
open Regge.Numerics
open Regge.Universes

/// The strut equations of a loaded mesh, numbered to suit the cache. See Universe.RadiusFactor.
type internal Struts(loading: Loading, lambda: float, radiusFactor: float, cancellation: CancellationToken) =
    let mesh, cellMass, vertexMass = loading.Mesh, loading.CellMass, loading.VertexMass

    let universe, oldVertex =
        if loading.IsOrdered then
            {
                Complex = mesh.Complex
                Subdomain = loading.Subdomain
                // An evolved box needs them no longer than this.
                BaseLength =
                    if loading.Subdomain.Layer.IsSome then
                        Chunks.init mesh.EdgeCount mesh.LengthOf
                    else
                        mesh.Lengths
                CellMass = cellMass
                VertexMass = vertexMass
                Lambda = lambda
                RadiusFactor = radiusFactor
            },
            None
        else
            let complex, oldVertex, oldCell, oldEdge = Triangulation.renumber mesh.Complex

            {
                Complex = complex
                Subdomain = loading.Subdomain
                BaseLength = Array.map (Array.get mesh.Lengths) oldEdge
                CellMass = Array.map (Array.get cellMass) oldCell
                VertexMass = Array.map (Array.get vertexMass) oldVertex
                Lambda = lambda
                RadiusFactor = radiusFactor
            },
            Some oldVertex

    let stepped = Event<float>()
    let newton = lazy (Newton(Equations(universe, cancellation), stepped.Trigger, cancellation))

    member _.Loaded: LoadedMesh =
        LoadedMesh(mesh, loading.Subdomain, Constants.ofGeneral mesh cellMass vertexMass, [||])

    member _.Universe: Universe = universe

    /// The residual at each step of Newton's method.
    member _.Stepped: IEvent<float> = stepped.Publish

    member _.Newton: Newton = newton.Value

    /// The slice with a Hubble rate, found from scratch.
    member _.Find(hubble: float) : Result<InitialSlice.Slice, SolveError> =
        InitialSlice.find universe loading.Subdivision newton hubble (InitialSlice.tolerance universe) cancellation

    /// φ in the user's numbering, and counted from the base lengths.
    member _.Export(scales: Scales, state: State) : float[] =
        let offset, phi = log scales.Length, Chunks.uninitialized<float> state.Phi.Length

        match oldVertex with
        | None -> Chunks.each phi.Length (fun v -> phi[v] <- state.Phi[v] + offset)
        | Some old -> Chunks.each phi.Length (fun v -> phi[old[v]] <- state.Phi[v] + offset)

        loading.Subdomain.Vertices.Share phi
        phi
