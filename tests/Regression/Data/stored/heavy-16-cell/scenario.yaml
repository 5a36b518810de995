name: "One heavier mass on the 16-cell"
model: general
lattice: 16-cell
subdivide: 1
masses:
  - {at: cells, total: 1}
  - {at: cells, mass: 0.0625, only: [0]}
lambda: 0
until: null-struts
samples: 41
