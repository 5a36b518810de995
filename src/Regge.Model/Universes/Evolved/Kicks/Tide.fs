/// Inside a flat cell nothing pulls on a particle, so the smooth universe's own tide ä/a = (Λ − 4πρ̄)/3 is felt only at the walls. A particle
/// that stays in its cell would drift off, and structure would grow too fast at every resolution. This gives each particle that tide, as
/// u += (ä/a) o × the span. It vanishes with the cell's size.
module internal Regge.Universes.Evolved.Tide

open System

let kick (target: KickTarget) : IKick option =
    let scenario, complex, particles = target.Setup.Scenario, target.Mesh.Complex, target.Particles.Listed
    let total = target.Stars.Subdomain.Vertices.Sum(fun v -> target.Mass[v])

    // Without a cosmology, a given step leaves the slabs to the rows.
    let isLimited = target.Setup.Cosmic.IsSome || not scenario.Step.HasValue

    Some
        { new IKick with
            member _.Apply(at, span) =
                let impulse = span * (scenario.Lambda - 4.0 * Math.PI * total / at.Level.Volume) / 3.0

                if scenario.HasTide then
                    particles.EachCell(fun cell ->
                        let lengths = Flow.lengths complex at.Slice.Squared cell
                        particles.InCell(cell, (fun own -> Flow.push own ((Flow.offsetIn lengths own).Times impulse))))

            /// The lapse is renewed as seldom as the tide.
            member _.LongestSlab(_, timeScale) = if isLimited then StepSize.longestSlab * timeScale else infinity

            member _.State = [||]
        }
