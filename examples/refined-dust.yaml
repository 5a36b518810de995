# Dust on a finer mesh, which converges to FLRW. Raise subdivide to see it.
name: Dust on 7,200 cells
model: general
lattice: 600-cell
subdivide: 2
masses:
  - {at: dust, total: 1}
max_hubble: 10
samples: 21
