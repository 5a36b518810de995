name: "The flat lattice"
model: regular
lattice: 4-3-4
masses:
  - {at: cells, total: 1}
lambda: 0
branch: recollapsing
until: null-struts
max_length: 50
samples: 401
