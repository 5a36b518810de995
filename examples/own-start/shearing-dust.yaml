# Even dust whose layers slide past one another, with v_y = 0.001 sin 2πx. Such a flow drags frames, which Newton's gravity cannot do.
# Adamek et al. compared four relativistic codes with it (arXiv:2003.08014). By the last row the box has grown fourfold.
name: Shearing dust
model: evolved
lattice: {box: 8}
start: {particles: shearing-dust.csv}
hubble: 0.3
max_time: 15.5556
samples: 8
