// Tent moves with no Λ: a general inverse in each simplex, and the exact Jacobian of the old spokes' equations.
#pragma once
#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <vector>

#include "load.h"

using Numbers = std::vector<double>;

// Solves a x = b in place for `columns` right sides, by Gauss and Jordan's method. Both are held by rows.
void solve(int n, double* a, double* b, int columns) {
  for (int k = 0; k < n; ++k) {
    int pivot = k;
    for (int i = k + 1; i < n; ++i)
      if (std::abs(a[i * n + k]) > std::abs(a[pivot * n + k])) pivot = i;
    std::swap_ranges(a + k * n, a + k * n + n, a + pivot * n);
    std::swap_ranges(b + k * columns, b + k * columns + columns, b + pivot * columns);
    for (int i = 0; i < n; ++i) {
      if (i == k) continue;
      double factor = a[i * n + k] / a[k * n + k];
      for (int j = k + 1; j < n; ++j) a[i * n + j] -= factor * a[k * n + j];
      for (int j = 0; j < columns; ++j) b[i * columns + j] -= factor * b[k * columns + j];
    }
  }
  for (int i = 0; i < n; ++i)
    for (int j = 0; j < columns; ++j) b[i * columns + j] /= a[i * n + i];
}

// 16A² of a triangle with these squared sides, which is negative if it is time-like; and ∂|A|/∂x.
double heron(double x, double y, double z) { return 4 * y * z - (y + z - x) * (y + z - x); }
double areaSlope(double x, double y, double z) {
  double h = heron(x, y, z);
  return (y + z - x) / std::copysign(4 * std::sqrt(std::abs(h)), h);
}

// Corner 0 is the vertex, 1 to 3 are its neighbours, and 4 is the top of the pole.
struct Simplex {
  double s[5][5] = {}, n[5][5] = {};

  void invert() {
    double gram[16], inverse[16] = {};
    for (int i = 0; i < 4; ++i) {
      inverse[5 * i] = 1;
      for (int j = 0; j < 4; ++j) gram[4 * i + j] = (s[0][i + 1] + s[0][j + 1] - s[i + 1][j + 1]) / 2;
    }
    solve(4, gram, inverse, 4);
    for (int i = 1; i < 5; ++i) {
      for (int j = 1; j < 5; ++j) n[i][j] = inverse[4 * i + j - 5], n[0][i] -= n[i][j];
      n[i][0] = n[0][i], n[0][0] -= n[0][i];
    }
  }

  // The angle or boost at the hinge opposite i and j.
  double angle(int i, int j) const {
    double ab = n[i][i] * n[j][j], c = -n[i][j];
    if (ab < 0) return std::asinh(-c / std::sqrt(-ab));
    return n[i][i] > 0 ? std::atan2(std::sqrt(ab - c * c), c) : std::asinh(std::sqrt(c * c / ab - 1));
  }

  // Its derivatives by the three new spokes.
  std::array<double, 3> angleSlopes(int i, int j) const {
    double c = -n[i][j], scale = 0.5 / std::sqrt(std::abs(n[i][i] * n[j][j] - c * c));
    double ofI = n[j][4] + c * n[i][4] / n[i][i], ofJ = n[i][4] + c * n[j][4] / n[j][j];
    return {scale * (ofI * n[i][1] + ofJ * n[j][1]), scale * (ofI * n[i][2] + ofJ * n[j][2]), scale * (ofI * n[i][3] + ofJ * n[j][3])};
  }
};

struct Cell { int spoke[3], side[3], index; };  // places in the star's spokes; the edges opposite them; its place in the mesh
struct Star { std::vector<int> spokes, neighbours; std::vector<Cell> cells; };

struct Evolution {
  Numbers squared, momentum, rate, clock, next, residual, jacobian, deficit;
  std::vector<Simplex> simplices;

  void lay(const Star& star, double tau) {
    simplices.assign(star.cells.size(), {});
    for (size_t c = 0; c < star.cells.size(); ++c) {
      auto set = [&](int i, int j, double value) { simplices[c].s[i][j] = simplices[c].s[j][i] = value; };
      set(0, 4, -tau * tau);
      for (int i = 0; i < 3; ++i) {
        set(0, i + 1, squared[star.spokes[star.cells[c].spoke[i]]]), set(4, i + 1, next[star.cells[c].spoke[i]]);
        set((i + 1) % 3 + 1, (i + 2) % 3 + 1, squared[star.cells[c].side[i]]);
      }
      simplices[c].invert();
    }
  }

  // The old spokes' equations, and their derivatives by the new spokes.
  void evaluate(const Star& star, double tau) {
    int n = star.spokes.size();
    residual.assign(n, 0), jacobian.assign(n * n, 0), deficit.assign(n, 2 * M_PI);
    for (size_t c = 0; c < star.cells.size(); ++c)
      for (int i = 1; i < 4; ++i) {
        const Simplex& x = simplices[c];
        const int *spoke = star.cells[c].spoke - 1, j = i % 3 + 1, k = j % 3 + 1;
        auto turn = x.angleSlopes(j, k), tilt = x.angleSlopes(i, 4);
        double boost = x.angle(i, 4), atPole = areaSlope(x.s[0][i], x.s[4][i], x.s[0][4]);
        double atJ = areaSlope(x.s[0][j], x.s[0][k], x.s[j][k]), atK = areaSlope(x.s[0][k], x.s[0][j], x.s[j][k]);
        deficit[spoke[i]] -= x.angle(j, k), residual[spoke[j]] -= boost * atJ, residual[spoke[k]] -= boost * atK;
        for (int m = 0; m < 3; ++m) {
          jacobian[spoke[i] * n + spoke[m + 1]] -= atPole * turn[m];
          jacobian[spoke[j] * n + spoke[m + 1]] -= atJ * tilt[m], jacobian[spoke[k] * n + spoke[m + 1]] -= atK * tilt[m];
        }
      }
    for (int a = 0; a < n; ++a) {
      double s = squared[star.spokes[a]], pole = -tau * tau, slope = areaSlope(s, next[a], pole), size = std::sqrt(-heron(s, next[a], pole));
      residual[a] += momentum[star.spokes[a]] + deficit[a] * slope;
      jacobian[a * n + a] -= deficit[a] * (0.25 + 4 * slope * areaSlope(next[a], s, pole)) / size;
    }
  }

  void commit(const Star& star, double tau, int v) {
    for (size_t a = 0; a < star.spokes.size(); ++a) {
      int e = star.spokes[a];
      rate[e] = (next[a] - squared[e]) / tau + 2 * (clock[v] - clock[star.neighbours[a]]) + tau;
      momentum[e] = deficit[a] * areaSlope(next[a], squared[e], -tau * tau), squared[e] = next[a];
    }
    for (size_t c = 0; c < star.cells.size(); ++c) {
      const Simplex& x = simplices[c];
      double atLink = x.angle(0, 4);
      for (int i = 1; i < 4; ++i) {
        int j = i % 3 + 1, k = j % 3 + 1;
        double atRoof = x.angle(i, 0), side = x.s[j][k];
        momentum[star.spokes[star.cells[c].spoke[j - 1]]] -= atRoof * areaSlope(x.s[4][j], x.s[4][k], side);
        momentum[star.spokes[star.cells[c].spoke[k - 1]]] -= atRoof * areaSlope(x.s[4][k], x.s[4][j], side);
        momentum[star.cells[c].side[i - 1]] -= atRoof * areaSlope(side, x.s[4][j], x.s[4][k]) +
            x.angle(i, 4) * areaSlope(side, x.s[0][j], x.s[0][k]) + atLink * areaSlope(side, x.s[i][j], x.s[i][k]);
      }
    }
    clock[v] += tau;
  }

  bool move(const Star& star, double tau, int v) {
    int n = star.spokes.size();
    next.resize(n);
    for (int a = 0; a < n; ++a) next[a] = squared[star.spokes[a]] + tau * (rate[star.spokes[a]] - 2 * (clock[v] - clock[star.neighbours[a]]) - tau);
    bool solved = false;
    for (int steps = 0; steps < 30; ++steps) {
      lay(star, tau), evaluate(star, tau);
      if (solved) return commit(star, tau, v), true;
      solve(n, jacobian.data(), residual.data(), 1);
      solved = true;
      for (int a = 0; a < n; ++a) next[a] -= residual[a], solved &= std::abs(residual[a]) < 1e-9 * next[a];
    }
    return false;
  }
};

std::vector<Star> starsOf(const std::vector<std::array<int, 4>>& cells, const std::vector<std::array<int, 2>>& edges, size_t vertices) {
  std::map<std::pair<int, int>, int> edgeOf;
  std::vector<Star> stars(vertices);
  for (size_t e = 0; e < edges.size(); ++e)
    for (int end = 0; end < 2; ++end) {
      int u = edges[e][end], v = edges[e][1 - end];
      edgeOf[{u, v}] = e, stars[u].spokes.push_back(e), stars[u].neighbours.push_back(v);
    }
  for (size_t index = 0; index < cells.size(); ++index)
    for (int centre = 0; centre < 4; ++centre) {
      Star& star = stars[cells[index][centre]];
      Cell cell{{}, {}, int(index)};
      auto far = [&](int i) { return cells[index][(centre + 1 + i % 3) % 4]; };
      for (int i = 0; i < 3; ++i) {
        cell.spoke[i] = std::find(star.neighbours.begin(), star.neighbours.end(), far(i)) - star.neighbours.begin();
        cell.side[i] = edgeOf[{far(i + 1), far(i + 2)}];
      }
      star.cells.push_back(cell);
    }
  return stars;
}

// Makes a slab by calling move(vertex, height). Then prints the seconds, and writes the squared lengths to the file `after`.
template <class Move> int timeSlab(const std::vector<int>& classes, double step, int steps, const Numbers& squared, Move move) {
  int kinds = *std::max_element(classes.begin(), classes.end()) + 1;
  auto began = std::chrono::steady_clock::now();
  for (int round = 0; round <= steps; ++round)
    for (int kind = 0; kind < kinds; ++kind) {
      double lead = (kind + 0.5) / kinds, height = step * (round == 0 ? lead : round == steps ? 1 - lead : 1);
      for (size_t v = 0; v < classes.size(); ++v)
        if (classes[v] == kind && !move(v, height)) return 1;
    }
  std::printf("%f\n", std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count());
  std::ofstream("after", std::ios::binary).write(reinterpret_cast<const char*>(squared.data()), sizeof(double) * squared.size());
  return 0;
}
