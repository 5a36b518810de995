# One of 600 masses is ten times as heavy as the rest.
name: One heavier mass on the 600-cell
model: general
lattice: 600-cell
masses:
  - {at: cells, total: 1}
  - {at: cells, only: [0], mass: 0.015}
