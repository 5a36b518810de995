# No mass and Λ > 0: the lattice's version of de Sitter space.
name: de Sitter
lattice: 600-cell
masses: []
lambda: 1
