# A small box with halos, from the spectrum of CAMB 2.0.4 (Lewis and Challinor) beside it. Gadget-4 has been run from the same start.
name: Halos from a CAMB spectrum
model: evolved
cosmology:
  size: 100
  particles: 32
  spectrum: camb_matterpower.dat
  omega_m: 0.312
  amplitudes: fixed
  redshifts: [0.99682, 0]
geometry: {}
