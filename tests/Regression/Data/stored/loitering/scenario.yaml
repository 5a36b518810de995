name: "A loitering universe"
model: regular
lattice: 16-cell
masses:
  - {at: cells, total: 1}
lambda: 4.6
branch: recollapsing
until: null-struts
samples: 401
