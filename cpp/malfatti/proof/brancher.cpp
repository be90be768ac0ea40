#include "malfatti/proof/brancher.hpp"

#include <cmath>

namespace malfatti::proof {
namespace {

// Tuned for the fewest nodes on polygons and polyhedra with all objectives.
constexpr double kSizeWeight = 10;  // of a radius, relative to a coordinate
constexpr double kLaterBall = 0.8;  // of a ball, relative to the one before
constexpr double kOptimism = 0.1;   // where in its interval a radius is expected
constexpr double kLearningRate = 0.03;
constexpr double kBenefitOfDoubt = 0.15;

}  // namespace

Brancher::Brancher(const TreeProblem& problem)
    : problem_(problem), narrowest_(16 * problem.slack()), success_(problem.variables(), 0.5) {}

int Brancher::choose(const Box& box) const {
  const TreeProblem& p = problem_;
  int best = -1;
  double best_score = -1;
  const auto consider = [&](int v, double importance) {
    const double promise = kBenefitOfDoubt + success_[v];
    const double score = box[v].width() * importance * promise * promise * promise;
    if (box[v].width() > narrowest_ && score > best_score) {
      best = v;
      best_score = score;
    }
  };
  double priority = 1;
  for (int ball = 0; ball < p.balls(); ++ball) {
    const Interval& size = box[p.size_of(ball)];
    const double radius = p.ratios[ball] * (size.low + kOptimism * size.width()) + p.spacing / 2;
    // In the plane, where polygons narrow the large balls well, small ones count for more.
    const double importance = priority * (p.dim == 2 ? 1 : radius) * std::sqrt(radius);
    for (int a = 0; a < p.dim; ++a) consider(ball * p.dim + a, importance);
    if (p.tied()) continue;  // Only the least size matters then.
    consider(p.size_of(ball), kSizeWeight * importance);
    priority *= kLaterBall;
  }
  return best;
}

void Brancher::learn(int variable, bool refuted) {
  success_[variable] += kLearningRate * ((refuted ? 1 : 0) - success_[variable]);
}

}  // namespace malfatti::proof
