name: "The bouncing branch"
model: regular
lattice: 16-cell
masses:
  - {at: cells, total: 1}
lambda: 2
branch: bouncing
until: null-struts
samples: 401
