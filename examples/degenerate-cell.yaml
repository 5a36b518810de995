# One small cell is far heavier than its neighbours, and flattens as the universe contracts.
name: A cell that flattens
model: general
lattice: 16-cell
subdivide: 2
masses:
  - {at: dust, total: 0.55}
  - {at: cells, only: [5], total: 0.35}
samples: 21
