/// Boxes that start from a power spectrum.
module Regge.Properties.CosmologyProperties

open System
open System.IO
open Xunit
open Regge
open Regge.Universes.Evolved
open Regge.Properties.Histories

[<Fact>]
let ``CAMB's spectrum has its own sigma 8, and the built-in fit follows it`` () =
    let table = LinearPower(Cosmology(Spectrum = camb))

    // CAMB's own value is 0.8486. The midpoint rule on 200,000 points of the interpolated table gives this one.
    near 1e-5 0.84875 table.Sigma8
    let fit = LinearPower(Cosmology(Sigma8 = table.Sigma8))

    for k in [ 0.002; 0.01; 0.03; 0.07; 0.1; 0.2; 0.5; 1.0 ] do
        close 0.06 (table.At k) (fit.At k)

    close 1e-12 (4.0 * table.At 0.1) (LinearPower(Cosmology(Spectrum = camb, Sigma8 = 2.0 * table.Sigma8)).At 0.1)

[<Check(3)>]
let ``a seed gives the same modes on every mesh, and another seed gives others`` (seed: Fraction) =
    let first (cubes: int) (seed: int) =
        let history =
            solve (cosmic cubes (Cosmology(Size = 1000.0, Seed = seed, StartRedshift = 30.0, Redshifts = [| 29.9 |])))

        history.Cosmos.Power[0].Power

    let own = seed.Stream.Next 100000
    close 0.02 (first 8 own) (first 12 own)
    Assert.NotEqual(first 8 own, first 8 (own + 1))

[<Fact>]
let ``faint modes grow as linear theory says, and better on a finer mesh`` () =
    let error (cubes: int) =
        let cosmology =
            Cosmology(
                Size = 500.0,
                Sigma8 = 0.001,
                Amplitudes = Amplitudes.Fixed,
                StartRedshift = 19.0,
                Redshifts = [| 1.0 |]
            )

        let today = (solve (cosmic cubes cosmology)).Cosmos.Power |> Seq.find (fun shell -> shell.Redshift = 1.0)
        abs (today.Power / today.Linear - 1.0)

    let coarse, fine = error 4, error 8
    Assert.InRange(fine, 0.0, 0.25 * coarse)
    Assert.InRange(fine, 0.0, 0.01)

[<Theory>]
[<InlineData(0.31, 0.005)>]
[<InlineData(1.0, 0.011)>]
let ``a box with no structure stays even, and its volume and H follow the smooth universe``
    (matter: float, chequerboard: float)
    =
    let history =
        solve (cosmic 4 (Cosmology(Size = 200.0, OmegaMatter = matter, Sigma8 = 1e-9, StartRedshift = 19.0)))

    let hubble = 200.0 / 20.0 / 2997.92458

    // The order of the classes leaves a chequerboard, which grows less with Λ. No other mode is excited.
    near chequerboard 0.0 (contrast history.End)
    Assert.All(history.Cosmos.Power, (fun shell -> near 1e-12 0.0 shell.Power))
    close 1e-3 8000.0 history.End["volume"]
    close 1e-3 hubble history.End["hubble"]

    for departure in history.Cosmos.Departures do
        near 1e-9 departure.EvenVolume departure.Volume
        near 1e-9 departure.EvenHubble departure.Hubble

[<Fact>]
let ``a cosmology that cannot be is refused by its key`` () =
    let refused (key: string) (cosmology: Cosmology) = Assert.Contains($"cosmology.{key}", refusal (cosmic 4 cosmology))
    refused "size" (Cosmology(Size = 0.0))
    refused "omega_m" (Cosmology(OmegaMatter = nan))
    refused "omega_b" (Cosmology(OmegaBaryon = 0.5))
    refused "sigma_8" (Cosmology(Sigma8 = -1.0))
    refused "redshifts" (Cosmology(Redshifts = [| 100.0 |]))
    refused "spectrum" (Cosmology(Spectrum = Spectrum([| 0.1; 0.2 |], [| 1.0; 1.0 |])))
