name: untitled
model: regular
lattice: 5-cell
masses:
  - {at: cells, total: 1}
lambda: 0
branch: recollapsing
until: null-struts
samples: 3
