name: "Light among galaxies"
model: regular
lattice: 4-3-4
masses:
  - {at: cells, total: 1}
lambda: 2.417e-22
branch: recollapsing
until: null-struts
max_length: 120000000
observer: {l: 61400000, position: [0, 0, 0], rays: 768, max_redshift: 2}
samples: 401
mass_unit: 1000000000000
