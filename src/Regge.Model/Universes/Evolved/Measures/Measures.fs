/// All that is measured beside the rows.
module internal Regge.Universes.Evolved.Measures

/// Each gives None if a scenario does not have it.
let private all: (Setup -> Measure option) list =
    [ VertexSpectrum.measure; ParticleSpectrum.measure; Halos.measure; GeometryMeasure.measure ]

let ofSetup (setup: Setup) : Measure list = all |> List.choose (fun measure -> measure setup)
