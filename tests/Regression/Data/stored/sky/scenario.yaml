name: "The sky in a ΛCDM universe"
model: evolved
lattice: {box: 8}
subdivide: 1
matter: particles
cosmology: {size: 1000, omega_m: 0.31, h: 0.68, omega_b: 0.049, n_s: 0.965, seed: 1, amplitudes: gaussian, start_redshift: 19, redshifts: [1, 0]}
observer: {position: [0.5, 0.5, 0.5], nside: 4, redshifts: [0.1, 0.5, 1]}
