name: "Two clusters"
model: evolved
lattice: {box: 4}
subdivide: 1
matter: particles
softening: 0.1
hubble: 0.03
start: {particles: two-clusters.csv}
lambda: 0
max_time: 80
samples: 9
