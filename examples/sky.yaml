# An observer in a ΛCDM box looks back to z = 1. hubble.svg is the Hubble diagram, and each redshift has a map of the sky.
name: The sky in a ΛCDM universe
model: evolved
lattice: {box: 8}
cosmology: {size: 1000, seed: 1, start_redshift: 19, redshifts: [1, 0]}
observer: {nside: 4, redshifts: [0.1, 0.5, 1]}
