# The slice of time symmetry alone, which is quick even on millions of cells.
name: One slice
model: general
lattice: 16-cell
subdivide: 4
masses:
  - {at: dust, total: 1}
until: time-symmetry
