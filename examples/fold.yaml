# Masses on the vertices lie outside the region of convergence. On the 600-cell the history ends at a fold.
name: A fold
lattice: 600-cell
masses:
  - {at: vertices, total: 1}
