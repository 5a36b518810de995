// One slab of tent moves as a researcher might write it: geodesic poles, no Λ, a general inverse in each simplex, and
// Newton's method with the exact Jacobian, on one thread.
// Usage: tents CELLS EDGES CLASSES SQUARED MOMENTA HUBBLE STEP STEPS, the first five being raw arrays.
// Writes the final squared lengths to the file `after`, and prints the seconds spent on the moves.
#include "tents.h"

int main(int count, char** given) {
  if (count != 9) return 2;
  auto classes = load<int>(given[3]);
  auto stars = starsOf(load<std::array<int, 4>>(given[1]), load<std::array<int, 2>>(given[2]), classes.size());
  Evolution universe{load<double>(given[4]), load<double>(given[5]), {}, Numbers(classes.size())};
  for (double s : universe.squared) universe.rate.push_back(2 * std::atof(given[6]) * s);
  return timeSlab(classes, std::atof(given[7]), std::atoi(given[8]), universe.squared, [&](int v, double tau) { return universe.move(stars[v], tau, v); });
}
