#include "malfatti/search/strategies/corners.hpp"

#include "malfatti/search/arrangements/resize.hpp"
#include "malfatti/search/strategies/hardener.hpp"

namespace malfatti {
namespace {

// A trial draws several groups, so as to cost about as much as a hop.
constexpr Index kCoordinatesPerGroup = 150;
constexpr Index kMostGroups = 30;
constexpr double kLeastGain = 1e-3;
constexpr double kEvenChance = 0.7;
constexpr double kLeastShare = 0.8;
constexpr double kSoftness = 0.1;

}  // namespace

Corners::Corners(Workspace& work)
    : work_(work), problem_(work.problem), sides_(sides_of_box(*problem_.walls)) {}

void Corners::trial() {
  const Index groups =
      std::min(1 + problem_.size() * problem_.dim() / kCoordinatesPerGroup, kMostGroups);
  bool found = false;
  for (Index group = 0; group < groups && !work_.stop.fired(); ++group) found |= try_group();
  work_.statistics.count(Operator::kCode, found);
}

// Returns whether it found a larger code than before.
bool Corners::try_group() {
  Random& random = work_.random;
  const double apart = axes_apart(work_.best->balls.mean_radius());
  int distance = static_cast<int>(std::min<double>(apart + kLeastGain, problem_.dim() - 2)) + 1;
  // One more axis makes any odd distance even, so the best codes have even ones.
  if (distance % 2 == 1 && random.chance(kEvenChance)) ++distance;
  const std::vector<Word> code = draw_code(problem_.dim(), distance, problem_.size(), random);
  const Index words = std::min(std::ssize(code), problem_.size());
  if (words <= most_words_[distance] || words < kLeastShare * problem_.size()) return false;
  most_words_[distance] = words;
  Balls balls = resized(problem_, balls_at(code, distance), random);
  work_.best.offer(harden(problem_, std::move(balls), kSoftness, work_.stop, kQuickBudget),
                   Operator::kCode);
  return true;
}

// Of the box that the centres of such balls span.
Point Corners::half_sides(double radius) const {
  Point halves(problem_.dim(), (1 - radius) / std::sqrt(problem_.dim()));
  for (std::size_t a = 0; a < sides_.size(); ++a) halves[a] = sides_[a].length() / 2 - radius;
  return halves;
}

// Along how many axes the corners of two such balls must differ.
double Corners::axes_apart(double radius) const {
  const int n = problem_.dim();
  const Point halves = half_sides(radius);
  return n * radius * radius / std::max(dot(n, halves.data(), halves.data()), 1e-9);
}

Balls Corners::balls_at(const std::vector<Word>& code, int distance) const {
  const int n = problem_.dim();
  double radius = 0;
  for (int halvings = 1; halvings < 30; ++halvings) {
    const double step = std::ldexp(1.0, -halvings);
    radius += axes_apart(radius + step) < distance ? step : 0;
  }
  const Point halves = half_sides(radius);
  Balls balls(n, std::ssize(code));
  for (Index i = 0; i < balls.size(); ++i) {
    balls.radii[i] = radius;
    for (int a = 0; a < n; ++a) {
      const double offset =
          ((code[i] >> static_cast<unsigned>(a)) & 1U) != 0 ? halves[a] : -halves[a];
      if (sides_.empty()) {
        balls.center(i)[a] = offset;
      } else {
        const auto& [axis, span, wraps] = sides_[a];
        add_scaled(n, (span.back + span.ahead) / 2 + offset, axis.data(), balls.center(i));
      }
    }
  }
  return balls;
}

}  // namespace malfatti
