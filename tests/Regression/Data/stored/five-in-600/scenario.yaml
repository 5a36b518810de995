name: "Five masses in the 600-cell"
model: general
lattice: 600-cell
subdivide: 1
masses:
  - {at: balls, total: 1, radius: 0.1, centres: 5}
lambda: 0
until: null-struts
samples: 41
