name: "A cell that flattens"
model: general
lattice: 16-cell
subdivide: 2
masses:
  - {at: dust, total: 0.55}
  - {at: cells, total: 0.35, only: [5]}
lambda: 0
until: null-struts
samples: 21
