# A closed universe of 10²³ solar masses, with its summary and figures also in Mpc and Gyr.
name: A universe of 1e23 suns
lattice: 120-cell
mass_unit: 1.0e+23
