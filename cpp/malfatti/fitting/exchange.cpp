#include "malfatti/fitting/exchange.hpp"

#include <array>
#include <optional>
#include <utility>

#include "malfatti/local/soft/relax.hpp"
#include "malfatti/room/holes.hpp"

namespace malfatti {
namespace {

// Balls are inflated by this share of the mean radius, so that a descent clears them in a few
// steps.
constexpr double kClearance = 2e-4;
constexpr double kSoftness = 0.05;
constexpr double kForceShare =
    0.2;  // of what an overlap of that clearance exerts, to count as rest
// Overlaps cost this many times what shrinking them away would. The results hardly change with it
// from 1.3 to 3.5, or with temperatures three times as high or as low.
constexpr double kCharge = 2;
constexpr Range kTemperature{0.1, 0.01};
constexpr Index kMostSteps = 300;
constexpr Range kSizeChange{0.02, 0.7};  // in the logarithm of a radius
constexpr Range kInsertedSize{1, 2.5};   // in radii of its hole
constexpr Range kProbes{6, 60};

class Exchanger {
 public:
  Exchanger(const PartsList& list, const Choice& start, Random& random, const Stop& stop)
      : list_(list),
        random_(random),
        relaxer_(stop),
        current_(start),
        best_(start),
        score_(start.value),
        taken_(list.radii.size()) {
    for (const Index part : start.parts) taken_[part] = true;
  }

  [[nodiscard]] const Choice& best() const { return best_; }

  // `temperature` is in the mean value of a placed part.
  void try_move(double temperature) {
    next_ = current_;
    const double needed =
        score_ - random_.exponential(temperature * best_.value / std::ssize(best_.parts));
    const bool moved = make_move() && !next_.parts.empty();
    next_.value = 0;
    for (const Index part : next_.parts) next_.value += list_.values[part];
    const std::optional<double> score =
        moved && next_.value > needed ? settle(needed) : std::nullopt;
    for (const Index part : next_.parts) taken_[part] = false;
    for (const Index part : current_.parts) taken_[part] = false;
    if (score) {
      score_ = *score;
      std::swap(current_, next_);
      if (score_ == current_.value && score_ > best_.value) best_ = current_;
    }
    for (const Index part : current_.parts) taken_[part] = true;
  }

 private:
  enum class Move { kGrow, kShrink, kTrade, kSwap, kInsert, kRemove, kMerge, kSplit, kRelocate };
  // Each as often as it stands here.
  static constexpr auto kMoves = [] {
    using enum Move;
    return std::array{kGrow,   kGrow,   kGrow,  kShrink, kShrink,   kTrade,
                      kTrade,  kSwap,   kSwap,  kSwap,   kSwap,     kInsert,
                      kInsert, kRemove, kMerge, kSplit,  kRelocate, kRelocate};
  }();

  bool make_move() {
    const Index i = any_ball();
    const double radius = radius_of(i);
    const double factor = std::exp(random_.log_uniform(kSizeChange));
    const double half = std::pow(0.5, 1.0 / next_.balls.dim);
    switch (kMoves[random_.below(std::ssize(kMoves))]) {
      case Move::kGrow:
        return replace(i, radius * factor, radius, kInfinity);
      case Move::kShrink:
        return replace(i, radius / factor, 0, radius);
      case Move::kTrade: {
        const Index j = any_ball();
        return i != j && replace(i, radius * factor, radius, kInfinity) &&
               replace(j, radius_of(j) / factor, 0, radius_of(j));
      }
      case Move::kSwap:
        return swap_with_size(i, random_.chance(0.5) ? radius * factor : radius / factor);
      case Move::kInsert: {
        const Balls hole = find_hole(radius);
        return insert(hole.center(0), hole.radii[0] * random_.log_uniform(kInsertedSize));
      }
      case Move::kRemove:
        remove(i);
        return true;
      case Move::kMerge:
        return merge_with_neighbour(i);
      case Move::kSplit: {
        Point x(next_.balls.center(i), next_.balls.center(i + 1));
        for (double& entry : x) entry += radius / 4 * random_.normal();
        return replace(i, radius * half, 0, radius) && insert(x.data(), radius * half / factor);
      }
      default: {
        const Index j = any_ball();
        next_.balls.set(radius_of(j) < radius ? j : i, find_hole(radius).center(0), 0);
        return true;
      }
    }
  }

  Index any_ball() { return random_.below(std::ssize(next_.parts)); }
  [[nodiscard]] double radius_of(Index ball) const { return list_.radii[next_.parts[ball]]; }

  // The spare part whose radius is nearest to `wanted`, strictly between two others.
  [[nodiscard]] std::optional<Index> spare_part(double wanted, double above, double below) const {
    const std::vector<double>& radii = list_.radii;
    const auto first_within = [&](double radius) {
      Index part =
          std::lower_bound(radii.begin(), radii.end(), radius, std::greater()) - radii.begin();
      while (part < std::ssize(radii) && taken_[part]) ++part;
      return part;
    };
    const Index smaller = first_within(wanted);
    Index larger = smaller - 1;
    while (larger >= 0 && taken_[larger]) --larger;
    std::optional<Index> nearest;
    for (const Index part : {smaller, larger < 0 ? larger : first_within(radii[larger])}) {
      if (part < 0 || part == std::ssize(radii) || radii[part] <= above || radii[part] >= below)
        continue;
      if (!nearest || std::abs(radii[part] - wanted) < std::abs(radii[*nearest] - wanted))
        nearest = part;
    }
    return nearest;
  }

  bool replace(Index ball, double wanted, double above, double below) {
    const std::optional<Index> part = spare_part(wanted, above, below);
    if (!part) return false;
    taken_[std::exchange(next_.parts[ball], *part)] = false;
    taken_[*part] = true;
    return true;
  }

  bool insert(const double* x, double wanted) {
    const std::optional<Index> part = spare_part(wanted, 0, kInfinity);
    if (!part) return false;
    next_.parts.push_back(*part);
    next_.balls.add(x, 0);
    taken_[*part] = true;
    return true;
  }

  void remove(Index ball) {
    Balls& balls = next_.balls;
    taken_[next_.parts[ball]] = false;
    next_.parts.erase(next_.parts.begin() + ball);
    balls.radii.erase(balls.radii.begin() + ball);
    balls.centers.erase(balls.centers.begin() + ball * balls.dim,
                        balls.centers.begin() + (ball + 1) * balls.dim);
  }

  bool swap_with_size(Index i, double wanted) {
    const Index j = lowest(next_.balls.size(), 1, [&](Index other) {
      return radius_of(other) == radius_of(i)
                 ? kInfinity
                 : std::abs(radius_of(other) / wanted - 1) + 1e-3 * random_.uniform();
    })[0];
    std::swap(next_.parts[i], next_.parts[j]);
    return radius_of(i) != radius_of(j);
  }

  bool merge_with_neighbour(Index i) {
    Balls& balls = next_.balls;
    const int n = balls.dim;
    const Index j =
        lowest(balls.size(), 2 + random_.below(n + 1), [&](Index other) {
          return other == i ? -kInfinity
                            : distance(n, balls.center(i), balls.center(other)) - radius_of(other);
        }).back();
    const double own = std::pow(radius_of(i), n);
    const double share = own / (own + std::pow(radius_of(j), n));
    for (int d = 0; d < n; ++d)
      balls.center(i)[d] = std::lerp(balls.center(j)[d], balls.center(i)[d], share);
    if (i == j || !replace(i, std::pow(own / share, 1.0 / n), radius_of(i), kInfinity))
      return false;
    remove(j);
    return true;
  }

  Balls find_hole(double guess) {
    const Walls& walls = *list_.walls;
    const BallIndex index(current_.balls, walls.periods());
    return HoleFinder(walls, index)
        .around_freest(walls.sample(static_cast<Index>(random_.log_uniform(kProbes)), random_),
                       guess);
  }

  // The value less the charge for overlaps, unless that is below `needed`. With about two contacts
  // for each ball, the squared overlaps are `bulk` times the square of the share that the radii are
  // too large.
  std::optional<double> settle(double needed) {
    Balls& balls = next_.balls;
    const Index k = balls.size();
    for (Index i = 0; i < k; ++i) balls.radii[i] = radius_of(i);
    const double mean = balls.mean_radius();
    const double clearance = kClearance * mean;
    for (double& radius : balls.radii) radius += clearance;
    problem_.weights.assign(k, 1);
    problem_.ratios = balls.radii;
    problem_.lower.assign(k, -kInfinity);
    problem_.upper.assign(k, kInfinity);
    problem_.length = mean;
    const double bulk = 4 * dot(static_cast<int>(k), balls.radii.data(), balls.radii.data());
    const double charge = kCharge * balls.dim * next_.value;
    const double price = stiffness(problem_, kSoftness) / 2;  // of a squared overlap
    const double allowed =
        bulk * std::pow((next_.value - needed) / charge, 2) + clearance * clearance;
    const double unharmed = problem_.value(balls.radii);
    const Relaxed relaxed =
        relaxer_.descend(problem_, balls,
                         {.softness = kSoftness,
                          .tolerance = kForceShare * kClearance / kSoftness / std::sqrt(k),
                          .most_steps = kMostSteps,
                          .needed = unharmed - price * allowed,
                          .grows = false});
    const double squares = (relaxed.merit - relaxed.forecast) / price;
    for (Index i = 0; i < k; ++i) balls.radii[i] = radius_of(i);
    if (squares < 0.8 * clearance * clearance) return next_.value;
    if (!(squares < allowed)) return std::nullopt;
    return next_.value - charge * std::sqrt(squares / bulk);
  }

  const PartsList& list_;
  Random& random_;
  Relaxer relaxer_;
  Problem problem_{list_.walls, 1, {}, {}, {}, {}};
  Choice current_;
  Choice next_;
  Choice best_;
  double score_;
  std::vector<bool> taken_;
};

}  // namespace

Choice exchange_parts(const PartsList& list, const Choice& start, Index moves, Random random,
                      const Stop& stop) {
  if (start.parts.empty()) return start;
  Exchanger exchanger(list, start, random, stop);
  for (Index move = 0; move < moves && exchanger.best().parts.size() < list.radii.size(); ++move) {
    // Under a time limit it hurries, so as to end cold.
    const double spent = stop.elapsed() / (stop.elapsed() + stop.remaining());
    if (stop.fired()) break;
    exchanger.try_move(kTemperature.geometric(std::max(static_cast<double>(move) / moves, spent)));
  }
  return exchanger.best();
}

}  // namespace malfatti
