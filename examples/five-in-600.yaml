# The 5-cell's five masses, each in one cell of the 600-cell, with vacuum between them.
name: Five masses in the 600-cell
model: general
lattice: 600-cell
masses:
  - {at: balls, centres: 5, radius: 0.1, total: 1}
