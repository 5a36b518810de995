name: "Eight balls"
model: general
lattice: 600-cell
subdivide: 2
masses:
  - {at: balls, total: 1, radius: 0.6, centres: 8}
lambda: 0
until: null-struts
max_hubble: 5
samples: 21
