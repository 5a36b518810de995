name: "One heavier mass at first order"
model: perturbed
mass: 0.2
perturbation: 0.1
order: first
until: null-struts
samples: 401
