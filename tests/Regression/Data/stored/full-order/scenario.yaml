name: "One doubled mass at full order"
model: perturbed
mass: 0.2
perturbation: 1
order: full
until: null-struts
samples: 401
