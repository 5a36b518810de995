"""Draws gadget.svg: the power of the stored run of examples/camb/camb-halos.yaml over Gadget-4's. Run it in the checkout's top folder."""
import json
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

data = Path("tests/Regression/Data")
ours = np.genfromtxt(data / "stored/camb-halos/power.csv", delimiter=",", names=True)
plt.rcParams.update({"svg.hashsalt": "regge", "font.size": 9})
figure, axes = plt.subplots(figsize=(5, 1.7), layout="constrained")
axes.axhspan(0.99, 1.01, color="0.92")
axes.axhline(1, color="black", linewidth=0.7)
for row, style in zip(json.loads((data / "reference-gadget.json").read_text())["rows"], ("s-", "o-")):
    shells = ours[ours["z"] == row["z"]]
    axes.plot(shells["k"], shells["power"] / row["power"], style, markersize=3, linewidth=1, label=f"z = {row['z']:.0f}")
axes.set(xlabel="k (h/Mpc)", ylabel="P over Gadget-4's", ylim=(0.986, 1.019))
axes.legend(ncols=2, frameon=False, loc="upper left", borderaxespad=0)
figure.savefig("docs/images/gadget.svg", metadata={"Date": None, "Creator": None})
