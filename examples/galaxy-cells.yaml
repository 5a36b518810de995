# A flat universe like ours, with a galaxy of 10¹² suns in each cube of 2.9 Mpc, seen from inside back to z = 2.
name: Light among galaxies
lattice: 4-3-4
mass_unit: 1.0e+12
lambda: 2.417e-22
max_length: 1.2e+8
observer: {l: 6.14e+7}
