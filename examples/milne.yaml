# An empty open lattice is flat space-time. It has no scale, so it needs max_length.
name: Milne
lattice: 4-3-5
masses: []
max_length: 1
