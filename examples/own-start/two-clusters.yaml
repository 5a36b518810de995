# Two clusters in expanding dust, each with 15% of the mass. They part with the expansion, turn round at t = 35, and fall together.
# The first 400 rows of the table are theirs. Each is smaller than a cube, so it needs Newton's force below the mesh.
name: Two clusters
model: evolved
lattice: {box: 4}
start: {particles: two-clusters.csv}
hubble: 0.03
softening: 0.1
max_time: 80
samples: 9
