# With Λ < 0 even an open lattice recollapses.
name: An open lattice with negative Λ
lattice: 5-3-4
lambda: -0.5
