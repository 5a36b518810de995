name: "A universe of 1e23 suns"
model: regular
lattice: 120-cell
masses:
  - {at: cells, total: 1}
lambda: 0
branch: recollapsing
until: null-struts
samples: 401
mass_unit: 1.0e+23
