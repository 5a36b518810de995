# One of five masses is twice as heavy, which is beyond first order.
name: One doubled mass at full order
model: perturbed
perturbation: 1
order: full
