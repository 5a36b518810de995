name: "One slice"
model: general
lattice: 16-cell
subdivide: 4
masses:
  - {at: dust, total: 1}
lambda: 0
until: time-symmetry
samples: 41
