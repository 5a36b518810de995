// Rays from a cell's centre of the cubic lattice, with a mass of 1 in each cell and no Λ: scalar, on one thread.
// Usage: rays LENGTH LOOKBACK COUNT. Prints the means of z, d_thin and d_wide, the walls crossed, and the seconds.
#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>

using Vec = std::array<double, 3>;
struct Motion { double length, rate, acceleration; };

// The constraint gives l and its acceleration from its rate.
Motion atRate(double rate) {
    double q = std::sqrt(1 - rate * rate / 2), deficit = 8 * std::atan(rate * rate / (2 * (1 + q) * (1 + q))), c = 8 * M_PI / 3;
    return {c * q / deficit, rate, -2 * q * deficit * deficit / (c * (deficit + 8 * q / (1 + q * q)))};
}

constexpr int Nodes = 2048;
Motion nodes[Nodes + 2];
double perNode;

void tabulate(double length, double span) {
    double slow = 0, fast = 1;
    for (int i = 0; i < 80; i++) (atRate((slow + fast) / 2).length > length ? slow : fast) = (slow + fast) / 2;
    double rate = slow, h = -span / Nodes;
    perNode = Nodes / span;
    auto slope = [](double r) { return atRate(r).acceleration; };
    for (Motion& node : nodes) {
        node = atRate(rate);
        double a = slope(rate), b = slope(rate + h / 2 * a), c = slope(rate + h / 2 * b), d = slope(rate + h * c);
        rate += h / 6 * (a + 2 * b + 2 * c + d);
    }
}

inline Motion at(double lookback) {
    int k = int(lookback * perNode);
    const Motion& node = nodes[k];
    double s = lookback - k / perNode, jerk = (nodes[k + 1].acceleration - node.acceleration) * perNode;
    return {node.length - s * (node.rate - s * (node.acceleration / 2 + s * jerk / 6)), node.rate - s * (node.acceleration + s * jerk / 2),
            node.acceleration + s * jerk};
}

int main(int, char** words) {
    double span = std::atof(words[2]), z = 0, thin = 0, wide = 0;
    long count = std::atol(words[3]), walls = 0;
    auto began = std::chrono::steady_clock::now();
    tabulate(std::atof(words[1]), span);
    for (long ray = 0; ray < count; ray++) {
        double height = 1 - (2.0 * ray + 1) / count, ring = std::sqrt(1 - height * height), turn = (ray + 0.5) * M_PI * (3 - std::sqrt(5.0));
        double co = std::cos(turn), si = std::sin(turn), time = 0, frequency = 1, jacobi[2][2] = {}, spread[2][2] = {{1, 0}, {0, 1}};
        Vec x{}, image{}, e{ring * co, ring * si, height}, across[2] = {{-si, co, 0}, {-height * co, -height * si, ring}};
        Motion now = at(0);
        for (;;) {
            // The history bends so little within a cell that the nearest wall is the one of a steady motion.
            double flight = INFINITY, side = 0;
            int axis = 0;
            for (int i = 0; i < 3; i++)
                for (double sign : {1.0, -1.0}) {
                    double closing = now.rate / 2 + sign * e[i], gap = now.length / 2 - sign * x[i];
                    if (closing > 0 && gap < flight * closing) flight = gap / closing, axis = i, side = sign;
                }
            bool ends = time + flight >= span;
            if (!ends) {
                Motion then = at(time + flight);
                flight += (then.length / 2 - side * (x[axis] + flight * e[axis])) / (then.rate / 2 + side * e[axis]);
            } else flight = span - time;
            now = at(time += flight);
            for (int i = 0; i < 3; i++) x[i] += flight * e[i];
            for (int i = 0; i < 2; i++) for (int j = 0; j < 2; j++) jacobi[i][j] += flight / frequency * spread[i][j];
            if (ends) break;

            double beta = now.rate / 2, closing = beta + side * e[axis], twice = 2 / (1 - beta * beta), doppler = 1 + twice * beta * closing;
            double p[2] = {side * across[0][axis], side * across[1][axis]}, kick = frequency * twice * now.acceleration / (2 * closing);
            e[axis] -= side * twice * closing;
            for (double& part : e) part *= 1 / doppler;
            for (int i = 0; i < 2; i++) {
                for (int j = 0; j < 2; j++) spread[i][j] += kick * p[i] * (p[0] * jacobi[0][j] + p[1] * jacobi[1][j]);
                for (int j = 0; j < 3; j++) across[i][j] -= twice * p[i] * beta * e[j];
                across[i][axis] -= twice * p[i] * side;
            }
            frequency *= doppler;
            image[axis] = side - image[axis];
            walls++;
        }
        double hubble = now.rate / now.length, along = 0, speed = 0, apart = 0;
        for (int i = 0; i < 3; i++) along += hubble * x[i] * e[i], speed += std::pow(hubble * x[i], 2), apart += std::pow(x[i] - now.length * image[i], 2);
        z += frequency * (1 + along) / std::sqrt(1 - speed) - 1;
        thin += std::sqrt(std::abs(jacobi[0][0] * jacobi[1][1] - jacobi[0][1] * jacobi[1][0]));
        wide += std::sqrt(apart);
    }
    std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - began;
    std::printf("%.12g %.12g %.12g %ld %g\n", z / count, thin / count, wide / count, walls, seconds.count());
}
