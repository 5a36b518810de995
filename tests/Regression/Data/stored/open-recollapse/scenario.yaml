name: "An open lattice with negative Λ"
model: regular
lattice: 5-3-4
masses:
  - {at: cells, total: 1}
lambda: -0.5
branch: recollapsing
until: null-struts
samples: 401
