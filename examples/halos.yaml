# A ΛCDM box grows halos, under Einstein's equations on its mesh and Newton's law below. web.svg shows its cosmic web, and halos.svg counts them.
name: A ΛCDM universe with halos
model: evolved
cosmology: {size: 160, particles: 64, seed: 1}
