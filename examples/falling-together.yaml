# The 600-cell with one vertex 48% heavier. Every edge is free, so its neighbours fall towards it.
name: One heavier mass, with all the equations
model: evolved
masses:
  - {at: vertices, total: 1}
  - {at: vertices, only: [0], total: 0.004}
max_time: 0.4
samples: 9
