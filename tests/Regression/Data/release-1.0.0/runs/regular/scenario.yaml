name: untitled
model: regular
lattice: 16-cell
masses:
  - {at: cells, total: 1}
lambda: 1
branch: recollapsing
until: null-struts
samples: 5
