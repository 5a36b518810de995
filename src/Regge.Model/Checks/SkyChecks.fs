namespace Regge.Checks

open System
open System.Collections.Generic
open System.Threading
open Regge
open Regge.Numerics

/// Light in an evolved box against exact solutions.
[<AbstractClass; Sealed>]
type SkyChecks =

    /// The root-mean-square relative error of the distances at z = 0.5 over 48 directions, in boxes of n × 4 × 4 cubes, against the step 1/n.
    /// The beam's angle stays the same. The even universes are of particles, and the plane one has its mass on the vertices.
    static member Orders(cancellation: CancellationToken) : IReadOnlyList<Convergence> =
        let cubes, redshift, beam, time, x = [| 8; 12; 16 |], 0.5, 0.3, 0.4, 0.31

        let fit (name: string) (matter: Matter, lambda: float, modes: Mode list) (exact: Triple -> float) =
            let expected = Optics.Healpix.centres 2 |> Array.map exact

            let error (n: int) =
                let dust =
                    GeneralMasses.ModulatedDust((12.0 - lambda) / (8.0 * Math.PI) * pown (4.0 / float n) 2, modes)

                let scenario =
                    EvolvedScenario(
                        Box = Box(n, 4, 4),
                        Matter = matter,
                        Masses = [| dust |],
                        Hubble = 2.0,
                        Lambda = lambda,
                        MaxTime = time
                    )

                scenario.Samples <- 2
                scenario.Fineness <- float n / 8.0

                scenario.Observer <-
                    BoxObserver(Position = [| x; 0.42; 0.17 |], Nside = 2, Redshifts = [| redshift |], Beam = beam)

                let sky = nonNull (Cases.solveUnless cancellation (Scenario.Evolved scenario)).BoxSky
                sqrt (Seq.map2 (fun (row: Row) d -> pown (row["d_wide"] / d - 1.0) 2) sky.Rows expected |> Seq.average)

            Convergence(name, cubes |> Array.map (fun n -> 1.0 / float n), Array.map error cubes)

        let even (name: string) (lambda: float) =
            fit name (Matter.Particles, lambda, []) (fun _ -> ExactSolutions.flatDistance 2.0 lambda time redshift)

        let density (x: float) = 12.0 * (1.0 + 0.3 * Double.CosPi(2.0 * x))
        let metric = PlaneDust(density, 2.0).Metric(time, 81)

        [
            even "Einstein–de Sitter: distance" 0.0
            even "ΛCDM: distance" 4.0
            fit
                "plane dust: distance"
                (Matter.Vertices, 0.0, [ Mode(1, 0, 0, 0.3, 0.0) ])
                (ExactRays.distance metric (time / 80.0) (x, beam) redshift)
        ]
