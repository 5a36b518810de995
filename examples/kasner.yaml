# An empty box that shrinks along x and grows along y and z. The history ends when its cells are too stretched to trust.
name: Kasner's vacuum
model: evolved
lattice: {box: 4}
start: {rates: [-0.0625, 0.09375, 0.1875]}
max_time: 4
samples: 9
