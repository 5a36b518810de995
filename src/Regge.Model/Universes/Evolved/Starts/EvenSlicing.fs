/// Moves the particles of a Newtonian code onto a slice of even expansion. Near the horizon the two differ, as time does not pass alike on that slice
/// wherever the density does not.
module internal Regge.Universes.Evolved.EvenSlicing

open System
open System.Numerics
open Regge.Numerics

/// A place in the unit box, from 0 up to 1.
let wrapped (place: Triple) : Triple =
    let inline along (x: float) = if x - floor x < 1.0 then x - floor x else 0.0
    { X = along place.X; Y = along place.Y; Z = along place.Z }

/// The particles are at the start of a cosmological box, and have modes up to N/2 waves along a side. With their own δ_k, χ = ∇(δ_k/k²) and
/// f = d ln D/d ln a, linear theory gives
///
///     x += (4.5Ω + 3f) H²/k² × χ,     dx/d ln a −= f × 4.5ΩH²/(k² + 4.5ΩH²) × χ.
let ofNewtonian (box: CosmicBox) (along: int) (given: ParticleSet) : ParticleSet =
    let hubble, omega, (size, slope) = box.Hubble box.Start, box.Growth.Omega box.Start, box.Growth.Growing box.Start
    let rate, pull = slope / size, 4.5 * omega * hubble * hubble
    let contrast, grid = CloudGrid(2 * along).Contrast(given.Position, given.Mass), CloudGrid(2 * along)

    let field (factor: float -> float) =
        let potential (wave: Waves) (_: Complex) =
            let squared = 4.0 * Math.PI * Math.PI * float wave.Squared

            if wave.Squared > 0 && 4 * wave.Squared < along * along then
                contrast wave * (factor squared / (squared * grid.Window wave))
            else
                Complex.Zero

        grid.Gradient(Potential potential, given.Position, { X = 0.0; Y = 0.0; Z = 0.0 })

    let shifts = field (fun squared -> (pull + 3.0 * rate * hubble * hubble) / squared)
    let slowing = field (fun squared -> hubble * rate * pull / (squared + pull))

    { given with
        Position = Chunks.init shifts.Length (fun p -> wrapped (given.Position[p].Plus(1.0, shifts[p])))
        Velocity = Chunks.init shifts.Length (fun p -> given.Velocity[p].Plus(-1.0, slowing[p]))
    }
