name: "Two triangles joined"
model: general
lattice: {file: join.txt}
subdivide: 1
masses:
  - {at: cells, file: masses.csv}
lambda: 0
until: null-struts
samples: 41
