name: "From a CAMB spectrum"
model: evolved
lattice: {box: 8}
subdivide: 1
matter: particles
cosmology: {size: 600, omega_m: 0.31205, h: 0.67556, spectrum: camb_matterpower.dat, seed: 1, amplitudes: fixed, start_redshift: 24, redshifts: [9, 4, 2, 1, 0]}
