// The slice of time symmetry as a researcher might write it: Newton's method with the exact Jacobian, and conjugate
// gradients with a diagonal preconditioner, on one thread.
// Usage: slice POINTS CELLS MASSES, three raw arrays. Prints the volume and the seconds spent after reading them.
#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <numeric>
#include <vector>

#include "load.h"

using Numbers = std::vector<double>;
using Vec = std::array<double, 3>;

double dot(const Vec& a, const Vec& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
double dot(const Numbers& a, const Numbers& b) { return std::inner_product(a.begin(), a.end(), b.begin(), 0.0); }

// A cell's edge k joins these corners, and edge 5 - k is opposite.
constexpr int kFrom[6] = {0, 0, 0, 1, 1, 2}, kTo[6] = {1, 2, 3, 2, 3, 3};

// The linear solver streams through the links alone, so the rest of an edge is kept apart.
struct Link { int u, v; double coupling; };
struct Edge { double base, length, deficit; };

struct Slice {
  std::vector<std::array<int, 4>> cells;
  std::vector<std::array<int, 6>> sides;
  std::vector<Link> links;
  std::vector<Edge> edges;
  Numbers curvature, diagonal;  // half the sum of l δ at each vertex, and its slope in that vertex's φ
  double volume;

  Slice(const std::vector<std::array<double, 4>>& points, std::vector<std::array<int, 4>> given)
      : cells(std::move(given)), sides(cells.size()) {
    std::vector<int> head(points.size(), -1), next;  // chains the edges that start at each vertex
    size_t total = points.size() + cells.size();     // by Euler's formula
    links.reserve(total), edges.reserve(total), next.reserve(total);
    for (size_t c = 0; c < cells.size(); ++c)
      for (int k = 0; k < 6; ++k) {
        int u = std::min(cells[c][kFrom[k]], cells[c][kTo[k]]), v = cells[c][kFrom[k]] + cells[c][kTo[k]] - u;
        int e = head[u];
        while (e >= 0 && links[e].v != v) e = next[e];
        if (e < 0) {
          double squared = 0;
          for (int i = 0; i < 4; ++i) squared += (points[u][i] - points[v][i]) * (points[u][i] - points[v][i]);
          links.push_back({u, v}), edges.push_back({std::sqrt(squared)}), next.push_back(head[u]);
          e = head[u] = edges.size() - 1;
        }
        sides[c][k] = e;
      }
  }

  void addCell(const std::array<int, 6>& side) {
    double l[6];
    for (int k = 0; k < 6; ++k) l[k] = edges[side[k]].length;
    auto product = [&](int i, int j, int between) { return (l[i] * l[i] + l[j] * l[j] - l[between] * l[between]) / 2; };

    // Lay the cell out, and find its barycentric gradients and the weights of its circumcentre.
    double x2 = product(0, 1, 3) / l[0], y2 = std::sqrt(l[1] * l[1] - x2 * x2);
    double x3 = product(0, 2, 4) / l[0], y3 = (product(1, 2, 5) - x2 * x3) / y2;
    double z3 = std::sqrt(l[2] * l[2] - x3 * x3 - y3 * y3), six = l[0] * y2 * z3;
    Vec grad[4] = {{}, {1 / l[0], -x2 * z3 / six, (x2 * y3 - x3 * y2) / six}, {0, 1 / y2, -y3 * l[0] / six}, {0, 0, 1 / z3}};
    Vec centre{};
    for (int i = 1; i < 4; ++i)
      for (int a = 0; a < 3; ++a) grad[0][a] -= grad[i][a], centre[a] += grad[i][a] * l[i - 1] * l[i - 1] / 2;
    double g[4][4], weight[4], inverse[4], slope[4][4] = {};
    for (int i = 0; i < 4; ++i) {
      for (int j = 0; j < 4; ++j) g[i][j] = dot(grad[i], grad[j]);
      weight[i] = (i == 0) + dot(grad[i], centre), inverse[i] = 1 / g[i][i];
    }
    volume += six / 6;

    for (int k = 0; k < 6; ++k) {
      int c = kFrom[5 - k], d = kTo[5 - k];
      edges[side[k]].deficit -= std::acos(-g[c][d] * std::sqrt(inverse[c] * inverse[d]));
      for (int m = 0; m < 4; ++m) {
        double turn = weight[d] * (g[m][c] - g[c][d] * g[m][d] * inverse[d]) + weight[c] * (g[m][d] - g[c][d] * g[m][c] * inverse[c]);
        slope[kFrom[k]][m] -= six * turn / 2, slope[kTo[k]][m] -= six * turn / 2;
      }
    }
    for (int k = 0; k < 6; ++k) links[side[k]].coupling += slope[kFrom[k]][kTo[k]];
  }

  void evaluate(const Numbers& phi) {
    Numbers root(phi.size());
    std::transform(phi.begin(), phi.end(), root.begin(), [](double x) { return std::exp(x / 2); });
    for (size_t e = 0; e < edges.size(); ++e)
      edges[e].length = edges[e].base * root[links[e].u] * root[links[e].v], edges[e].deficit = 2 * M_PI, links[e].coupling = 0;
    volume = 0;
    for (const auto& side : sides) addCell(side);

    // The curvature scales with the lengths, so it is each row's sum.
    curvature.assign(phi.size(), 0), diagonal.assign(phi.size(), 0);
    for (size_t k = 0; k < edges.size(); ++k) {
      Link& e = links[k];
      double term = edges[k].length * edges[k].deficit / 2;
      e.coupling += term / 2;
      for (int v : {e.u, e.v}) curvature[v] += term, diagonal[v] += term - e.coupling;
    }
  }

  // As evaluate would give with every length times a factor.
  void enlarge(double factor) {
    for (Link& e : links) e.coupling *= factor;
    for (size_t i = 0; i < curvature.size(); ++i) curvature[i] *= factor, diagonal[i] *= factor;
    volume *= factor * factor * factor;
  }

  // Solves J x = rest to four digits.
  Numbers solve(Numbers rest) const {
    size_t n = rest.size();
    Numbers x(n), direction(n), image(n);
    for (double previous = 0, first = 0;;) {
      double size = 0;
      for (size_t i = 0; i < n; ++i) size += rest[i] * rest[i] / diagonal[i];
      if (first == 0) first = size;
      if (size < 1e-8 * first) return x;
      double keep = previous == 0 ? 0 : size / previous;
      for (size_t i = 0; i < n; ++i) direction[i] = rest[i] / diagonal[i] + keep * direction[i], image[i] = diagonal[i] * direction[i];
      for (const Link& e : links) image[e.u] += e.coupling * direction[e.v], image[e.v] += e.coupling * direction[e.u];
      double step = size / dot(direction, image);
      for (size_t i = 0; i < n; ++i) x[i] += step * direction[i], rest[i] -= step * image[i];
      previous = size;
    }
  }
};

int main(int count, char** paths) {
  if (count != 4) return 2;
  auto points = load<std::array<double, 4>>(paths[1]);
  auto cells = load<std::array<int, 4>>(paths[2]);
  auto masses = load<double>(paths[3]);
  auto began = std::chrono::steady_clock::now();

  Slice slice(points, std::move(cells));
  Numbers matter(points.size()), phi(points.size()), rest(points.size());
  for (size_t c = 0; c < masses.size(); ++c)
    for (int v : slice.cells[c]) matter[v] += 8 * M_PI * masses[c] / 4;
  auto total = [](const Numbers& a) { return std::accumulate(a.begin(), a.end(), 0.0); };
  slice.evaluate(phi);
  double scale = total(matter) / total(slice.curvature);
  phi.assign(phi.size(), std::log(scale)), slice.enlarge(scale);

  for (int steps = 0; steps < 40; ++steps) {
    if (steps > 0) slice.evaluate(phi);
    for (size_t i = 0; i < phi.size(); ++i) rest[i] = matter[i] - slice.curvature[i];
    if (std::sqrt(dot(rest, rest) / dot(matter, matter)) < 1e-10) {
      std::printf("%.15g %f\n", slice.volume, std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count());
      return 0;
    }
    Numbers change = slice.solve(rest);
    double longest = 1;
    for (double x : change) longest = std::max(longest, std::abs(x));
    for (size_t i = 0; i < phi.size(); ++i) phi[i] += change[i] / longest;
  }
  return 1;
}
