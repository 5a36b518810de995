name: "A gravitational wave"
model: evolved
lattice: {box: [16, 4, 4]}
subdivide: 1
start: {wave: 0.001}
lambda: 0
max_time: 1
samples: 9
