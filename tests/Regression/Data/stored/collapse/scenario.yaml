name: "A cluster collapses"
model: evolved
lattice: {box: 8}
subdivide: 1
masses:
  - {at: dust, total: 0.03, modes: [{k: [1, 0, 0], amplitude: 0.25, phase: 3.1}, {k: [0, 1, 0], amplitude: 0.25, phase: 3.2}, {k: [0, 0, 1], amplitude: 0.25, phase: 3}]}
matter: particles
lambda: 0
max_time: 10
samples: 6
