# On the 5-cell, masses on the vertices make the universe bounce and grow for ever.
name: A bounce
lattice: 5-cell
masses:
  - {at: vertices, total: 1}
max_length: 5
