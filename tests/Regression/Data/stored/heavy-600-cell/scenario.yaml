name: "One heavier mass on the 600-cell"
model: general
lattice: 600-cell
subdivide: 1
masses:
  - {at: cells, total: 1}
  - {at: cells, mass: 0.015, only: [0]}
lambda: 0
until: null-struts
samples: 41
