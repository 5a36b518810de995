// One slab of free particles as a researcher might write it, on one thread: tents.h with a given lapse, the normal shift, and
// paths that are traced again at each step of Newton's method. One particle starts at each cell's centroid.
// Usage: particles CELLS EDGES CLASSES SQUARED MOMENTA LAPSE MASSES VELOCITIES HUBBLE STEP STEPS, the first eight being raw arrays.
// Writes the final squared lengths to the file `after`, and prints the seconds spent on the moves.
#include "tents.h"

// Its barycentric coordinates and its covector are at the corners of its cell.
struct Particle { double mass; std::array<double, 4> x, u; };

// The three slowest modes of a link's Laplacian after the constant, by subspace iteration.
std::array<Numbers, 3> modesOf(const Star& star) {
  int n = star.spokes.size();
  std::array<Numbers, 3> modes;
  for (int m = 0; m < 3; ++m)
    for (int a = 0; a < n; ++a) modes[m].push_back(std::sin((m + 1.0) * (a + 1) * (a + 2)));
  for (int pass = 0; pass < 150; ++pass)
    for (int m = 0; m < 3; ++m) {
      Numbers x = modes[m];
      for (const Cell& cell : star.cells)
        for (int i = 0; i < 3; ++i) {
          int a = cell.spoke[i], b = cell.spoke[(i + 1) % 3];
          x[a] += (modes[m][b] - modes[m][a]) / 16, x[b] += (modes[m][a] - modes[m][b]) / 16;
        }
      auto dot = [&](const Numbers& y) { double sum = 0; for (int a = 0; a < n; ++a) sum += x[a] * y[a]; return sum; };
      for (int other = -1; other < m; ++other) {
        Numbers y = other < 0 ? Numbers(n, 1 / std::sqrt(n)) : modes[other];
        double along = dot(y);
        for (int a = 0; a < n; ++a) x[a] -= along * y[a];
      }
      double size = std::sqrt(dot(x));
      for (int a = 0; a < n; ++a) modes[m][a] = x[a] / size;
    }
  return modes;
}

struct Dust : Evolution {
  std::vector<std::array<int, 4>> corners;
  std::vector<std::vector<Particle>> inCell;
  std::vector<std::pair<int, Particle>> arrivals;
  Numbers onRoof, onSides, matrix, step;

  // Carries a particle from the floor to the roof, and adds its pull.
  void trace(const Star& star, int v, size_t c, Particle p) {
    auto place = [&](int i) {
      const auto& own = corners[star.cells[c].index];
      return std::find(own.begin(), own.end(), i == 0 ? v : star.neighbours[star.cells[c].spoke[i - 1]]) - own.begin();
    };
    double x[5] = {}, u[5] = {}, w[5];
    for (int i = 0; i < 4; ++i) x[i] = p.x[place(i)], u[i] = p.u[place(i)];
    for (int entry = 4;;) {
      const auto& n = simplices[c].n;
      const Cell& cell = star.cells[c];
      double norm = 1, along = 0, time = INFINITY;
      u[entry] = 0;
      for (int i = 0; i < 5; ++i) {
        along += n[entry][i] * u[i];
        for (int j = 0; j < 5; ++j) norm += n[i][j] * u[i] * u[j];
      }
      u[entry] = (std::sqrt(along * along - n[entry][entry] * norm) - along) / n[entry][entry];
      int exit = 0;
      for (int i = 0; i < 5; ++i) {
        w[i] = 0;
        for (int j = 0; j < 5; ++j) w[i] += n[i][j] * u[j];
        if (i < 4 && w[i] < 0 && -x[i] / w[i] < time) time = -x[i] / w[i], exit = i;
      }
      double weight = -4 * M_PI * p.mass * time;
      for (int i = 1; i < 4; ++i) {
        residual[cell.spoke[i - 1]] += weight * w[0] * w[i], onRoof[cell.spoke[i - 1]] += weight * w[4] * w[i];
        onSides[3 * c + i - 1] += weight * w[i % 3 + 1] * w[(i + 1) % 3 + 1];
      }
      for (int i = 0; i < 5; ++i) x[i] += time * w[i];
      if (exit == 0) break;

      // The next cell is the other one on the wall's side of the link.
      double oldX[3] = {x[1], x[2], x[3]}, oldU[3] = {u[1], u[2], u[3]};
      size_t from = c;
      for (c = 0; c == from || !std::count(star.cells[c].side, star.cells[c].side + 3, cell.side[exit - 1]);) ++c;
      for (int i = 1; i < 4; ++i) {
        int was = std::find(cell.spoke, cell.spoke + 3, star.cells[c].spoke[i - 1]) - cell.spoke;
        if (was == 3) entry = i, x[i] = 0;
        else x[i] = oldX[was], u[i] = oldU[was];
      }
    }
    for (int i = 0; i < 4; ++i) p.x[place(i)] = x[i ? i : 4], p.u[place(i)] = u[i ? i : 4] - u[4];
    arrivals.push_back({star.cells[c].index, p});
  }

  bool move(const Star& star, const std::array<Numbers, 3>& modes, double lapse, double height, int v) {
    int n = star.spokes.size(), order = n + 3;
    double tau = lapse * height;
    auto lead = [&](int a) { return lapse * (clock[v] - clock[star.neighbours[a]]); };
    next.resize(n);
    for (int a = 0; a < n; ++a) next[a] = squared[star.spokes[a]] + tau * (rate[star.spokes[a]] - 2 * lead(a) - tau);
    for (int steps = 0, solved = false;; ++steps) {
      lay(star, tau), evaluate(star, tau);
      arrivals.clear(), onRoof.assign(n, 0), onSides.assign(3 * star.cells.size(), 0);
      for (size_t c = 0; c < star.cells.size(); ++c)
        for (const Particle& p : inCell[star.cells[c].index]) trace(star, v, c, p);
      if (solved) break;
      if (steps == 30) return false;

      // Three multipliers take up the equations that the shift drops, and three equations hold the pole normal.
      matrix.assign(order * order, 0), step = residual, step.resize(order);
      for (int a = 0; a < n; ++a) {
        double s = squared[star.spokes[a]];
        std::copy_n(&jacobian[a * n], n, &matrix[a * order]);
        for (int m = 0; m < 3; ++m) {
          double w = matrix[a * order + n + m] = matrix[(n + m) * order + a] = modes[m][a] / (s + lead(a) * lead(a));
          step[n + m] += w * (next[a] - s + tau * tau + 2 * tau * lead(a));
        }
      }
      solve(order, matrix.data(), step.data(), 1);
      solved = true;
      for (int a = 0; a < n; ++a) next[a] -= step[a], solved &= std::abs(step[a]) < 1e-11 * next[a];
    }
    double before = clock[v];
    commit(star, tau, v);
    clock[v] = before + height;
    for (int a = 0; a < n; ++a) momentum[star.spokes[a]] += onRoof[a];
    for (size_t k = 0; k < onSides.size(); ++k) momentum[star.cells[k / 3].side[k % 3]] += onSides[k];
    for (const Cell& cell : star.cells) inCell[cell.index].clear();
    for (const auto& [cell, p] : arrivals) inCell[cell].push_back(p);
    return true;
  }
};

int main(int count, char** given) {
  if (count != 12) return 2;
  auto classes = load<int>(given[3]);
  Dust universe{{load<double>(given[4]), load<double>(given[5]), {}, Numbers(classes.size())}, load<std::array<int, 4>>(given[1])};
  auto stars = starsOf(universe.corners, load<std::array<int, 2>>(given[2]), classes.size());
  auto lapse = load<double>(given[6]), masses = load<double>(given[7]);
  auto velocities = load<std::array<double, 4>>(given[8]);
  for (size_t i = 0; i < masses.size(); ++i) universe.inCell.push_back({{masses[i], {0.25, 0.25, 0.25, 0.25}, velocities[i]}});
  for (double s : universe.squared) universe.rate.push_back(2 * std::atof(given[9]) * s);
  std::vector<std::array<Numbers, 3>> modes;
  for (const Star& star : stars) modes.push_back(modesOf(star));
  return timeSlab(classes, std::atof(given[10]), std::atoi(given[11]), universe.squared,
                  [&](int v, double height) { return universe.move(stars[v], modes[v], lapse[v], height, v); });
}
