/// The lengths that go with some masses, in a slice that expands evenly.
module internal Regge.Universes.Evolved.EnergyConstraint

open System
open System.Threading
open Regge
open Regge.Numerics
open Regge.Universes

/// A slice with a Hubble rate exists only while the cells are smaller than about the Hubble length. If FLRW's would not
/// be, that is why none was found.
let private blameCoarseCells (setup: Setup) (loading: Loading) (mass: float) (failure: SolveError) : SolveError =
    let mesh = loading.Mesh
    let hubble, dust = setup.Hubble, Flrw.ofMesh setup.Scenario.Box mass setup.Scenario.Lambda

    let longest (radius: float) =
        radius * Math.Cbrt(dust.UnitVolume / loading.Subdomain.Cells.Sum mesh.BaseVolume) * mesh.Longest

    match Flrw.radiusAt dust hubble |> Option.map (fun radius -> abs hubble * longest radius) with
    | Some size when size > 0.5 ->
        let advice =
            match mesh.Box, setup.Cosmic with
            | _, Some cosmic -> CosmologyWarnings.coarseAdvice cosmic
            | Some box, _ when box.Cubes * pown (size / 0.3) 3 <= float Limits.LayerCubes ->
                $"Use a box of at least {2.0 * ceil (float box.X * size / 0.6)} cubes along x, or less mass"
            | Some _, _ -> "Use less mass"
            | None, _ -> "Use a subdivided mesh, or less mass"

        SolveError.NoSolution(
            $"no slice with H = {hubble:G6} was found, because the cells would rival the Hubble length: this mass and H make "
            + $"the longest edge {size:G2} of it. {advice}"
        )
    | _ -> failure

/// s on the general model's slice at the Hubble rate H, with every ρ_v = 0: the base of a cone whose apex is at one proper
/// time from every vertex.
let lengths (setup: Setup) (loading: Loading) (cancellation: CancellationToken) : Result<float[], SolveError> =
    let mesh, hubble, lambda = loading.Mesh, setup.Hubble, setup.Scenario.Lambda

    let excess, subdomain = 3.0 * hubble * hubble - lambda, loading.Subdomain

    let isEmpty =
        subdomain.Vertices.Greatest(Array.get loading.VertexMass) = 0.0
        && subdomain.Cells.Greatest(Array.get loading.CellMass) = 0.0

    let phi =
        if mesh.Box.IsSome && isEmpty && abs excess <= 1e-6 * abs lambda then
            // Flat and de Sitter space have no size of their own.
            Ok(Array.zeroCreate<float> mesh.VertexCount)
        elif mesh.Box.IsSome && (isEmpty || excess <= 0.0) then
            let advice =
                if isEmpty then
                    "An empty one needs 3H² = Λ. Add mass, or use start"
                else
                    "Raise hubble, or lower lambda"

            Error(
                SolveError.NoSolution(
                    $"a box is flat on average, so its mean density is (3H² − Λ)/8π, and here 3H² = {3.0 * hubble * hubble:G6} "
                    + $"and Λ = {lambda:G6}. {advice}"
                )
            )
        else
            let struts = General.Struts(loading, lambda, 0.0, cancellation)

            struts.Find hubble
            |> Result.mapError (blameCoarseCells setup loading struts.Universe.Mass)
            |> Result.map (fun slice ->
                struts.Export({ Length = slice.Scale; Hubble = hubble }, { Phi = slice.Phi; Y = 0.0 }))

    phi
    |> Result.map (fun phi ->
        let edges = mesh.Complex.Edges

        let squared =
            Chunks.init mesh.EdgeCount (fun e ->
                mesh.LengthOf e * mesh.LengthOf e * exp (phi[edges[2 * e]] + phi[edges[2 * e + 1]]))

        subdomain.Edges.Share squared
        squared)
