name: untitled
model: general
lattice: 5-cell
subdivide: 1
masses:
  - {at: cells, file: masses.csv}
  - {at: dust, total: 20}
lambda: 0
until: null-struts
samples: 5
