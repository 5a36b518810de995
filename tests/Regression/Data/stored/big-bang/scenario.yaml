name: "From big bang to big crunch"
model: regular
lattice: 600-cell
masses:
  - {at: cells, total: 1}
lambda: 0
branch: recollapsing
until: big-bang
samples: 401
