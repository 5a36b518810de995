# Eight balls of dust. Between them the slice converges to the exact lattice of black holes.
name: Eight balls
model: general
lattice: 600-cell
subdivide: 2
masses:
  - {at: balls, centres: 8, radius: 0.6, total: 1}
max_hubble: 5
samples: 21
