name: untitled
model: evolved
lattice: {box: 4}
subdivide: 1
masses:
  - {at: dust, total: 1, modes: [{k: [1, 0, 0], amplitude: 0.05, phase: 0}]}
lambda: 0
max_time: 0.5
step: 0.05
samples: 3
