name: "Structure growing in a box"
model: evolved
lattice: {box: 8}
subdivide: 1
masses:
  - {at: dust, total: 1, modes: [{k: [1, 0, 0], amplitude: 0.05, phase: 3.14159}, {k: [0, 1, 0], amplitude: 0.05, phase: 3.14159}, {k: [0, 0, 1], amplitude: 0.05, phase: 3.14159}]}
lambda: 0
samples: 11
