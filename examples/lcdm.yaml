# A ΛCDM box grows from z = 99 to today under all of Einstein's equations. web.svg shows its cosmic web, and power.svg its spectrum.
name: A ΛCDM universe
model: evolved
lattice: {box: 16}
cosmology: {size: 300, seed: 1}
