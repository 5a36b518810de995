# The 600-cell, followed on past null struts to θ = 0.
name: From big bang to big crunch
lattice: 600-cell
until: big-bang
