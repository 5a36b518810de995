name: untitled
model: evolved
lattice: 600-cell
subdivide: 1
masses:
  - {at: dust, total: 1}
lambda: 0
max_time: 0.2
samples: 3
