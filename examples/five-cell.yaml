# The paper's first model: five equal masses, which expand and recollapse.
name: Five equal masses
lattice: 5-cell
masses:
  - {at: cells, total: 1}
