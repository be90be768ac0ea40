#include "malfatti/search/moves/temper.hpp"

namespace malfatti {

double tempering_chance(const Problem& problem) {
  constexpr double kInSpace = 0.9;
  constexpr double kInPolygon = 0.1;
  constexpr double kElsewhere = 0.65;
  constexpr Range kCoordinates{0, 400};  // over which the chance rises to those
  const double chance = problem.dim() == 3      ? kInSpace
                        : problem.walls->flat() ? kInPolygon
                                                : kElsewhere;
  return chance * kCoordinates.share(problem.size() * problem.dim());
}

double temper(Workspace& work, Balls& balls) {
  constexpr Range kFirstSoftness{0.03, 0.25};
  constexpr Range kFirstTemperature{0.007, 0.022};
  constexpr Range kFall{0.13, 0.42};  // the factor on each of those by the end
  constexpr Range kSteps{500, 4500};
  constexpr int kLegs = 4;
  Random& random = work.random;
  const double first = random.log_uniform(kFirstSoftness);
  const Range softness{first, first * random.log_uniform(kFall)};
  const double hot = random.log_uniform(kFirstTemperature);
  const double fall = hot * (1 - random.log_uniform(kFall)) / kLegs;
  const auto steps = static_cast<Index>(random.log_uniform(kSteps) / kLegs);
  work.relaxer.loosen(work.problem, balls, first);
  for (int leg = 0; leg < kLegs; ++leg) {
    work.annealer.anneal(work.problem, balls,
                         {.softness = softness.geometric(leg / (kLegs - 1.0)),
                          .hot = hot - leg * fall,
                          .cold = hot - (leg + 1) * fall,
                          .steps = steps,
                          .warm = leg > 0},
                         random);
  }
  return softness.high;
}

}  // namespace malfatti
