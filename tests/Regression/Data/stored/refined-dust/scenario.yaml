name: "Dust on 7,200 cells"
model: general
lattice: 600-cell
subdivide: 2
masses:
  - {at: dust, total: 1}
lambda: 0
until: null-struts
max_hubble: 10
samples: 21
