# Three crossed waves of free particles collapse into sheets, filaments and one cluster.
name: A cluster collapses
model: evolved
matter: particles
lattice: {box: 8}
masses:
  - at: dust
    total: 0.03
    modes:
      - {k: [1, 0, 0], amplitude: 0.25, phase: 3.1}
      - {k: [0, 1, 0], amplitude: 0.25, phase: 3.2}
      - {k: [0, 0, 1], amplitude: 0.25, phase: 3.0}
max_time: 10
samples: 6
