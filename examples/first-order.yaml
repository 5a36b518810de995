# The paper's perturbed model: one of five masses is 10% heavier.
name: One heavier mass at first order
model: perturbed
perturbation: 0.1
