# The cubic lattice, with a mass of 1 in each cell, expands for ever.
name: The flat lattice
lattice: 4-3-4
max_length: 50
