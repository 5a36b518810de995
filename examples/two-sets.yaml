# Sets of masses add up. The second lies at every permutation of its weights.
name: Two sets of masses
lattice: 16-cell
masses:
  - {at: cells, total: 0.6}
  - {at: point, barycentric: [0.4, 0.3, 0.2, 0.1], total: 0.4}
