name: untitled
model: perturbed
mass: 0.2
perturbation: 0.1
order: full
until: null-struts
samples: 5
