# A small box from a spectrum of CAMB 2.0.4 (Lewis and Challinor), which is read as CAMB wrote it.
# It was computed for h = 0.67556, Ω_m = 0.31205, Ω_b = 0.04828 and n_s = 0.9619, and has σ₈ = 0.8486.
name: From a CAMB spectrum
model: evolved
lattice: {box: 8}
cosmology:
  size: 600
  spectrum: camb_matterpower.dat
  omega_m: 0.31205
  h: 0.67556
  amplitudes: fixed
  start_redshift: 24
  redshifts: [9, 4, 2, 1, 0]
