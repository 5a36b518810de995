# One plane wave of free particles falls through itself. phase-space.svg shows the shells cross.
name: A plane wave crosses itself
model: evolved
matter: particles
lattice: {box: [16, 4, 4]}
masses:
  - {at: dust, total: 0.005, modes: [{k: [1, 0, 0], amplitude: 0.7, phase: 3.1}]}
max_time: 20
samples: 6
