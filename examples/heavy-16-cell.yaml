# One of sixteen masses is doubled.
name: One heavier mass on the 16-cell
model: general
lattice: 16-cell
masses:
  - {at: cells, total: 1}
  - {at: cells, only: [0], mass: 0.0625}
