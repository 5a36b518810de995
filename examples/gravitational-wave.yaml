# A standing gravitational wave in an empty box, for one period.
name: A gravitational wave
model: evolved
lattice: {box: [16, 4, 4]}
start: {wave: 0.001}
max_time: 1
samples: 9
