name: "A bounce"
model: regular
lattice: 5-cell
masses:
  - {at: vertices, total: 1}
lambda: 0
branch: recollapsing
until: null-struts
max_length: 5
samples: 401
