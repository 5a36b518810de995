# With Λ > 0 and mass there are two time-symmetric slices. The larger one bounces.
name: The bouncing branch
lattice: 16-cell
lambda: 2
branch: bouncing
