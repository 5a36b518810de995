namespace Regge.Universes.Evolved

open System
open MathNet.Numerics.Integration
open MathNet.Numerics.Interpolation
open Regge

/// Today's linear power spectrum of a valid cosmology, for k in h/Mpc.
[<Sealed>]
type internal LinearPower(cosmology: Cosmology) =
    let shape, least, most =
        match cosmology.Spectrum with
        | null ->
            let h = cosmology.ReducedHubble
            let transfer = EisensteinHu.transfer (cosmology.OmegaMatter * h * h) (cosmology.OmegaBaryon * h * h)
            (fun (k: float) -> k ** cosmology.SpectralIndex * pown (transfer (k * h)) 2), 1e-5, 1e2
        | table ->
            let logarithms (values: seq<float>) = values |> Seq.map log |> Seq.toArray
            let line = LinearSpline.InterpolateSorted(logarithms table.K, logarithms table.Power)
            (log >> line.Interpolate >> exp), table.K[0], table.K[table.K.Count - 1]

    /// σ² = ∫ k³ P W² d ln k / 2π², where W is the transform of a ball of a radius in Mpc/h. A table is never extrapolated.
    let ownSigma (radius: float) =
        let variance (logarithm: float) =
            let k = exp logarithm
            let x = radius * k
            let window = if x < 1e-2 then 1.0 - x * x / 10.0 else 3.0 * (sin x - x * cos x) / pown x 3
            pown k 3 * shape k * window * window / (2.0 * Math.PI * Math.PI)

        sqrt (SimpsonRule.IntegrateComposite(Func<float, float> variance, log least, log most, 4000))

    let ownSigma8 = ownSigma 8.0

    let sigma8 =
        cosmology.Sigma8.GetValueOrDefault(if isNull cosmology.Spectrum then LinearPower.UsualSigma8 else ownSigma8)

    /// That of the built-in spectrum, unless another is given.
    static member UsualSigma8: float = 0.81

    member _.Sigma8: float = sigma8

    /// The least and the greatest k at which it is known.
    member _.Range: float * float = least, most

    /// The root-mean-square contrast today in balls of a radius.
    member _.Sigma(radius: float) : float = ownSigma radius * sigma8 / ownSigma8

    /// σ₈ before the spectrum is scaled.
    member _.OwnSigma8: float = ownSigma8

    /// The root-mean-square displacement today, in Mpc/h. Its square is ∫ P dk / 2π².
    member this.Displacement: float =
        let variance (logarithm: float) = exp logarithm * this.At(exp logarithm) / (2.0 * Math.PI * Math.PI)
        sqrt (SimpsonRule.IntegrateComposite(Func<float, float> variance, log least, log most, 4000))

    /// P, in (Mpc/h)³.
    member _.At(k: float) : float = shape k * pown (sigma8 / ownSigma8) 2

    /// Whether a table reaches over the wave numbers that give all but about a thousandth of σ₈.
    static member SpansSigma8(table: Spectrum) : bool = table.K[0] <= 0.01 && table.K[table.K.Count - 1] >= 1.0
