name: "The 600-cell with free masses"
model: evolved
lattice: 600-cell
subdivide: 1
masses:
  - {at: cells, total: 1}
  - {at: cells, total: 0.0016666666666666668, only: [0]}
matter: particles
lambda: 0
max_time: 0.4
samples: 9
