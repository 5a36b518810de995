name: "One heavier mass, with all the equations"
model: evolved
lattice: 600-cell
subdivide: 1
masses:
  - {at: vertices, total: 1}
  - {at: vertices, total: 0.004, only: [0]}
lambda: 0
max_time: 0.4
samples: 9
