using System.CommandLine;
using Regge.Host.Scenarios;

namespace Regge.Host.Cli;

internal static class LatticesCommand
{
    public static Command Create() => CommandService.Host(
        CommandLine.Describe("lattices", "Lists the lattices, their counts and their regions of convergence.", "regge lattices"),
        _ =>
        {
            Terminal.Table(
            [
                ["lattice", "symbol", "space", "cell", "cells", "faces", "edges", "vertices", "face ρ₂", "converges for v < ρ₁", "vertex ρ₀"],
                .. Lattice.All.Select(lattice => (string[])
                [
                    lattice.Name, lattice.Symbol, lattice.Curvature.ToString(), lattice.CellShape,
                    .. new[] { lattice.Cells, lattice.Faces, lattice.Edges, lattice.Vertices }.Select(count => Numbers.Round(count, 4)),
                    .. new[] { lattice.FaceDistance, lattice.EdgeDistance, lattice.VertexDistance }.Select(distance => distance.ToString("F6")),
                ]),
            ]);
            Console.WriteLine("\nFlat and open lattices are counted per cell. v and ρ are distances from a cell's centre, over the edge length.");
            return ExitCode.Done;
        });
}
