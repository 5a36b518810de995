name: "Two sets of masses"
model: regular
lattice: 16-cell
masses:
  - {at: cells, total: 0.6}
  - {at: point, total: 0.4, barycentric: [0.4, 0.3, 0.2, 0.1]}
lambda: 0
branch: recollapsing
until: null-struts
samples: 401
