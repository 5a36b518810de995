# With Λ > 0 that bounce comes to rest again, so the history repeats; one period is written.
name: An oscillating universe
lattice: 5-cell
masses:
  - {at: vertices, total: 1}
lambda: 1
