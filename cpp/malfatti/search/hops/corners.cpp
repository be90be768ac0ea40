#include "malfatti/search/hops/corners.hpp"

#include "malfatti/local/harden.hpp"
#include "malfatti/search/settings.hpp"
#include "malfatti/search/starts/starts.hpp"

namespace malfatti {

using namespace settings::corners;
using settings::kQuickBudget;

Corners::Corners(const Problem& problem, const Stop& stop)
    : problem_(problem), stop_(stop), sides_(sides_of_box(*problem.walls)) {}

bool Corners::suits(const Problem& problem) {
  const int n = problem.dim();
  const auto k = static_cast<double>(problem.size());
  return problem.by_radii() && n >= kFewestDimensions && n <= std::numeric_limits<Word>::digits &&
         k > n && k <= std::min(std::ldexp(1, n - 1), kMostBalls) &&
         (problem.walls->has_rounds() || !sides_of_box(*problem.walls).empty());
}

void Corners::try_once(Incumbent& best, Random& random) {
  const Index groups =
      std::min(1 + problem_.size() * problem_.dim() / kCoordinatesPerGroup, kMostGroups);
  for (Index group = 0; group < groups && !stop_.fired(); ++group) try_group(best, random);
  statistics_.count(Operator::kCode);
}

void Corners::try_group(Incumbent& best, Random& random) {
  const double mean = best->balls.mean_radius();
  int distance =
      static_cast<int>(std::min<double>(axes_apart(mean) + kLeastGain, problem_.dim() - 2)) + 1;
  // One more axis makes any odd distance even, so the best codes have even ones.
  if (distance % 2 == 1 && random.chance(kEvenChance)) ++distance;
  const std::vector<Word> code = draw_code(problem_.dim(), distance, problem_.size(), random);
  const Index words = std::min(std::ssize(code), problem_.size());
  if (words <= most_words_[distance] || words < kLeastShare * problem_.size()) return;
  most_words_[distance] = words;
  Balls balls = resized_start(problem_, balls_at(code, distance), random);
  ++statistics_[Operator::kCode].accepted;
  best.offer(harden(problem_, std::move(balls), kSoftness, stop_, kQuickBudget), Operator::kCode);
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
        const auto& [axis, span] = sides_[a];
        add_scaled(n, (span.back + span.ahead) / 2 + offset, axis.data(), balls.center(i));
      }
    }
  }
  return balls;
}

}  // namespace malfatti
