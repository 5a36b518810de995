name: "Halos from a CAMB spectrum"
model: evolved
lattice: {box: 8}
subdivide: 1
matter: particles
cosmology: {size: 100, particles: 32, omega_m: 0.312, h: 0.68, spectrum: camb_matterpower.dat, seed: 1, amplitudes: fixed, start_redshift: 24, redshifts: [0.99682, 0]}
softening: 0.1
geometry: {}
