name: "A fold"
model: regular
lattice: 600-cell
masses:
  - {at: vertices, total: 1}
lambda: 0
branch: recollapsing
until: null-struts
samples: 401
