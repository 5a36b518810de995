# Three crossed waves of dust in a periodic box. The masses fall together, to nearly twice the mean density.
name: Structure growing in a box
model: evolved
lattice: {box: 8}
masses:
  - at: dust
    total: 1
    modes:
      - {k: [1, 0, 0], amplitude: 0.05, phase: 3.14159}
      - {k: [0, 1, 0], amplitude: 0.05, phase: 3.14159}
      - {k: [0, 0, 1], amplitude: 0.05, phase: 3.14159}
samples: 11
