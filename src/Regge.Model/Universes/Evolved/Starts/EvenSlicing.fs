/// Moves the particles of a Newtonian code onto a slice of even expansion. Near the horizon the two differ, as time does not pass alike on that slice
/// wherever the density does not.
module internal Regge.Universes.Evolved.EvenSlicing

open System
open System.Numerics
open Regge.Numerics

/// The particles are at the start of a cosmological box, and have modes up to N/2 waves along a side. With their own δ_k, χ = ∇(δ_k/k²) and
/// f = d ln D/d ln a, linear theory gives
///
///     x += (4.5Ω + 3f) H²/k² × χ,     dx/d ln a −= f × 4.5ΩH²/(k² + 4.5ΩH²) × χ.
///
/// The set is changed in place. Each term is the mean of two grids that are half a cell apart, which cancels the odd aliases.
let ofNewtonian (peers: Peers) (box: CosmicBox) (along: int) (set: ParticleSet) : unit =
    let hubble, omega, (size, slope) = box.Hubble box.Start, box.Growth.Omega box.Start, box.Growth.Growing box.Start
    let rate, pull, grid = slope / size, 4.5 * omega * hubble * hubble, CloudGrid(peers, 2 * along)
    let points = Chunks.init set.Mass.Length (fun p -> CloudGrid.Point(set.Position[p], set.Mass[p] / box.Mass))
    let cut, delivery = grid.Deal points
    let received = delivery.Send points
    let gradients = Array.zeroCreate<Vector4> received.Length

    let add (factor: float -> float) (values: Triple[]) =
        let green =
            Array.init (along * along / 4) (fun waves ->
                let squared = 4.0 * Math.PI * Math.PI * float waves
                if waves = 0 then 0.0 else factor squared / squared)

        for shift in [ for part in [ 0.0; 0.5 ] -> { X = part; Y = part; Z = part } ] do
            grid.Solve(cut, received, shift, green)

            Chunks.each received.Length (fun p ->
                if cut.Owns(float received[p].X) then
                    gradients[p] <- grid.Gradient(received[p], shift))

            let own = delivery.Return(gradients, Vector4.Zero, (+))

            Chunks.each own.Length (fun p ->
                values[p] <- values[p].Plus(0.5, { X = float own[p].X; Y = float own[p].Y; Z = float own[p].Z }))

    add (fun squared -> (pull + 3.0 * rate * hubble * hubble) / squared) set.Position
    add (fun squared -> -hubble * rate * pull / (squared + pull)) set.Velocity
    Chunks.each set.Mass.Length (fun p -> set.Position[p] <- Flow.wrapped set.Position[p])
