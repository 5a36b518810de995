name: "de Sitter"
model: regular
lattice: 600-cell
masses: []
lambda: 1
branch: recollapsing
until: null-struts
samples: 401
