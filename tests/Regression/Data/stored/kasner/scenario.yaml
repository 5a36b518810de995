name: "Kasner's vacuum"
model: evolved
lattice: {box: 4}
subdivide: 1
start: {rates: [-0.0625, 0.09375, 0.1875]}
lambda: 0
max_time: 4
samples: 9
