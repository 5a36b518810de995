# Your own triangulation and your own masses. Paths are relative to this file.
name: Two triangles joined
model: general
lattice: {file: join.txt}
masses:
  - {at: cells, file: masses.csv}
