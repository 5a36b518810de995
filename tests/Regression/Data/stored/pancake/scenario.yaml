name: "A plane wave crosses itself"
model: evolved
lattice: {box: [16, 4, 4]}
subdivide: 1
masses:
  - {at: dust, total: 0.005, modes: [{k: [1, 0, 0], amplitude: 0.7, phase: 3.1}]}
matter: particles
lambda: 0
max_time: 20
samples: 6
