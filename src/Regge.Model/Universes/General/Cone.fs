/// The cone over a slice whose apex is at the proper time 1/H from every vertex. At H = 0 it is the slice itself.
module internal Regge.Universes.General.Cone

open System
open Regge.Lattices
open Regge.Numerics

/// Writes the deficit δ = 2π − Σ θ at the triangle over each edge.
let deficits (complex: Triangulation) (squared: float[]) (hubble: float) (result: float[]) : unit =
    let batch, cellEdges = Batch(), complex.CellEdges
    Array.Fill(result, 2.0 * Math.PI)

    for first in 0 .. Slot.Width .. complex.CellCount - 1 do
        let count = min Slot.Width (complex.CellCount - first)

        for i in 0 .. Slot.Width - 1 do
            let cell = batch.Cell i

            for k in 0..5 do
                cell.Put(Slot.Squared + k, 0, Raw.get squared (Raw.get cellEdges (6 * (first + min i (count - 1)) + k)))

        CellKernel.findAngles batch (hubble * hubble)

        for i in 0 .. count - 1 do
            let cell = batch.Cell i

            for k in 0..5 do
                Raw.add result (Raw.get cellEdges (6 * (first + i) + k)) -(cell.Get(Slot.Angle + k, 0))
