name: "Shearing dust"
model: evolved
lattice: {box: 8}
subdivide: 1
matter: particles
hubble: 0.3
start: {particles: shearing-dust.csv}
lambda: 0
max_time: 15.5556
samples: 8
