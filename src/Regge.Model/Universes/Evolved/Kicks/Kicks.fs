/// All that acts between slabs.
module internal Regge.Universes.Evolved.Kicks

/// In the order in which they act. Each gives None if a scenario does not need it.
let all: (KickTarget -> IKick option) list = [ Tide.kick; FineGravity.Kick ]
