# Just above the static value of Λ, a closed universe slows almost to rest and then expands for ever.
name: A loitering universe
lattice: 16-cell
lambda: 4.6
