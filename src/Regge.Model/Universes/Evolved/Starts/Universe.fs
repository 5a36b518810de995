namespace Regge.Universes.Evolved

open System.IO
open Regge
open Regge.Lattices
open Regge.Numerics

/// An evolved scenario made ready to evolve. Nothing here changes as it does.
[<NoComparison; NoEquality>]
type internal Universe =
    {
        Setup: Setup
        /// Of a box, this process's layer.
        Mesh: Mesh
        First: FirstSlice
        /// Geodesic or Normal.
        Shift: Shift
        TotalMass: float
        MaxTime: float
        /// How the universe is expected to grow until then. After a start that is not from masses, it is expected to stay.
        Epochs: Epoch[]
        /// A stream for a copy of a slice, of some number of bytes.
        NewScratch: int64 -> Stream
    }

    member this.Scenario: EvolvedScenario = this.Setup.Scenario
    member this.Border: Border = this.First.Border
    member this.Stars: Stars = this.Border.Stars
    member this.Subdomain: Subdomain = this.Stars.Subdomain
    member this.Vertices: Partition = this.Subdomain.Vertices

    /// The mass that each vertex feels on the first slice.
    member this.Mass: float[] = this.First.Matter.Mass

    /// A new copy of the first slice, and of its matter.
    member this.Begin() : Slice * IMatter =
        let matter, slice = this.First.Matter.Create this.Border, Slice.Empty this.Stars.Complex
        this.First.Write matter slice
        Chunks.each slice.PoleMass.Length (fun v -> slice.PoleMass[v] <- this.First.Matter.OnPole v)
        slice, matter

    /// The times t ≥ 0 of the rows.
    member this.RowTimes: float[] =
        match this.Setup.Cosmic with
        | Some box -> Array.map box.Time box.Redshifts
        | None -> (if this.Setup.IsMirrored then Rows.laterTimes else Rows.times) this.Scenario.Samples this.MaxTime
