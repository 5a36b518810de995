# The paper's 600-cell with a mass in each cell, one of them twice as heavy. The masses are free to move.
name: The 600-cell with free masses
model: evolved
matter: particles
masses:
  - {at: cells, total: 1}
  - {at: cells, only: [0], total: 1/600}
max_time: 0.4
samples: 9
