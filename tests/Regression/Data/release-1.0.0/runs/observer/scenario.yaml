name: untitled
model: regular
lattice: 4-3-4
masses:
  - {at: cells, total: 1}
lambda: 0
branch: recollapsing
until: null-struts
observer: {l: 1000, position: [0, 0, 0], rays: 6, lookback: [1000, 3000]}
samples: 5
