name: "A box and its sky"
model: evolved
lattice: {box: 6}
subdivide: 1
matter: particles
cosmology: {size: 600, omega_m: 0.31, h: 0.68, omega_b: 0.049, n_s: 0.965, seed: 1, amplitudes: gaussian, start_redshift: 9, redshifts: [1, 0]}
observer: {position: [0.5, 0.5, 0.5], nside: 1, redshifts: [0.05, 0.5]}
