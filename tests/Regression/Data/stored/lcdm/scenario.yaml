name: "A ΛCDM universe"
model: evolved
lattice: {box: 16}
subdivide: 1
matter: particles
cosmology: {size: 300, omega_m: 0.31, h: 0.68, omega_b: 0.049, n_s: 0.965, seed: 1, amplitudes: gaussian, start_redshift: 99}
