name: "A ΛCDM universe with halos"
model: evolved
lattice: {box: 8}
subdivide: 1
matter: particles
cosmology: {size: 160, particles: 64, omega_m: 0.31, h: 0.68, omega_b: 0.049, n_s: 0.965, seed: 1, amplitudes: gaussian, start_redshift: 24}
softening: 0.1
