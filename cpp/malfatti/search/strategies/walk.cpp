#include "malfatti/search/strategies/walk.hpp"

#include <utility>

#include "malfatti/search/moves/crossover.hpp"
#include "malfatti/search/moves/fusion.hpp"
#include "malfatti/search/moves/local_moves.hpp"
#include "malfatti/search/moves/temper.hpp"
#include "malfatti/search/starts/lattice_start.hpp"
#include "malfatti/search/starts/random_start.hpp"

namespace malfatti {
namespace {

// Each walk draws its softness, the mean loss that it accepts, and its patience. Many short walks,
// of which the best are restarted, gain more than a few long ones.
struct WalkStyle {
  Range softness;
  Range threshold;
  Range patience;
  double crossover_chance;  // for each hop
};
constexpr WalkStyle kFreeStyle{{0.025, 0.28}, {0.0075, 0.03}, {10, 60}, 0.25};
constexpr WalkStyle kTiedStyle{{0.002, 0.035}, {0.003, 0.06}, {6, 35}, 0.1};
constexpr double kFromBestChance = 0.05;  // which is how explorers learn from each other

// The more balls, the more the choice of lattice matters, and the less a walk can change it. Many
// balls seldom order themselves from a random start.
constexpr Index kBallsPerStart = 6;
constexpr Index kMostStarts = 48;
constexpr double kRandomChance = 0.1;
constexpr double kRandomChanceTimesBalls = 20;
constexpr RelaxOptions kScreening{.softness = 0.03, .most_steps = 60};

// Fusion takes over from crossover as grains form.
constexpr double kFusionChance = 0.45;
constexpr Range kFusingBalls{50, 120};

// In a tempering walk most hops are tempered. They are dear, and seldom end at just the same
// optimum, so their smallest gains do not count.
constexpr double kTemperedHopChance = 0.6;
constexpr double kMoveBeforeTemperChance = 0.35;
constexpr Index kHopsPerTemper = 8;
constexpr double kTemperedVagueness = 100;

// The operator "stiffening": some optima of free radii exist only for stiff balls. So a walk goes
// on with stiffer ones while its forecast is within the margin, times its softness, of the best.
constexpr double kStageMargin = 0.015;
constexpr double kStageFactor = 5;

const WalkStyle& style_for(const Problem& problem) {
  return problem.tied() ? kTiedStyle : kFreeStyle;
}

}  // namespace

Walk::Walk(Workspace& work, const Balls* start)
    : work_(work),
      hopper_(work),
      hard_hops_(work),
      hardener_(work),
      eras_(work.problem, work.symmetries),
      tabu_(work.problem) {
  if (start != nullptr) current_ = {*start, 0, {}, Operator::kFirstPacking};
}

void Walk::trial() {
  using enum Phase;
  if (phase_ == kHopping && !chain_.running()) phase_ = conclude();
  if (phase_ == kEnded) phase_ = begin();
  if (phase_ != kHoppingHard) hard_hops_.earn();
  switch (phase_) {
    case kOpening:
      phase_ = open();
      break;
    case kResuming:
      phase_ = resume();
      break;
    case kHopping:
      phase_ = hop();
      break;
    default:
      phase_ = hop_hard();
  }
  learn_from(hardener_.harden_due());
}

// Draws the style of a new walk, and chooses where it begins.
Walk::Phase Walk::begin() {
  const Problem& problem = work_.problem;
  Random& random = work_.random;
  const WalkStyle& style = style_for(problem);
  tempering_ = work_.draws(Operator::kTemper, tempering_chance(problem));
  softness_ = random.log_uniform(style.softness);
  chain_ = {random.log_uniform(style.threshold) * problem.ball_worth(),
            same_merit(problem, softness_) * (tempering_ ? kTemperedVagueness : 1),
            static_cast<Index>(random.log_uniform(style.patience))};
  peak_ = {};
  if (current_.exists()) return Phase::kResuming;

  const Balls* earlier = eras_.begin_walk(random);
  if (eras_.archive().size() > 0 && work_.best->feasible() && random.chance(kFromBestChance))
    earlier = &work_.best->balls;
  if (earlier != nullptr && work_.operators.has(Operator::kRestart)) {
    current_ = {*earlier, 0, {}, Operator::kRestart};
    return Phase::kResuming;
  }
  const Index most = std::min(problem.size() / kBallsPerStart, kMostStarts);
  starts_left_ = most / 8 + random.few(most + 1);
  return Phase::kOpening;
}

// Makes a start, and keeps it if it is the best so far.
Walk::Phase Walk::open() {
  using enum Operator;
  const Problem& problem = work_.problem;
  const bool lattice =
      work_.operators.has(kLattice) &&
      !work_.draws(kRandom, std::min(kRandomChance, kRandomChanceTimesBalls / problem.size()));
  const Operator source = lattice ? kLattice : kRandom;
  Balls start = lattice ? lattice_start(work_) : random_start(problem, work_.random);
  --starts_left_;
  const double loose =
      problem.tied() ? work_.random.log_uniform(kScreening.softness, kLoose) : kLoose;
  work_.relaxer.loosen(problem, start, loose, kScreening.most_steps);
  if (tempering_) return screen(std::move(start), source);
  const RelaxOptions options{.softness = softness_, .needed = current_.relaxed.merit};
  record(settle(work_, problem, std::move(start), options, loose), source, options.needed);
  if (starts_left_ > 0) return Phase::kOpening;
  return current_.exists() ? Phase::kHopping : Phase::kEnded;
}

// Tempering changes a start much, so a few steps must do to choose one.
Walk::Phase Walk::screen(Balls start, Operator source) {
  RelaxOptions options = kScreening;
  options.needed = current_.relaxed.merit;
  const Relaxed screened = work_.relaxer.relax(work_.problem, start, options);
  const bool better = screened.merit > options.needed;
  if (better) current_ = {std::move(start), options.softness, screened, Operator::kTemper};
  work_.statistics.count(source, better);
  if (starts_left_ > 0) return Phase::kOpening;
  if (!current_.exists()) return Phase::kEnded;
  current_.softness = temper(work_, current_.balls);
  return resume();
}

Walk::Phase Walk::resume() {
  Optimum from = std::exchange(current_, {});
  record(
      settle(work_, work_.problem, std::move(from.balls), {.softness = softness_}, from.softness),
      from.source, -kInfinity);
  return current_.exists() ? Phase::kHopping : Phase::kEnded;
}

Walk::Phase Walk::hop() {
  const bool tempered = tempering_ && work_.random.chance(kTemperedHopChance);
  const double needed = chain_.propose(work_.random, tempered ? kHopsPerTemper : 1);
  auto [found, used] = make_hop({.softness = softness_, .needed = needed}, tempered);
  record(std::move(found), used, needed);
  return Phase::kHopping;
}

Hopper::Hop Walk::make_hop(const RelaxOptions& options, bool tempered) {
  using enum Operator;
  const Problem& problem = work_.problem;
  const double grains = work_.operators.has(kFusion) ? kFusingBalls.share(problem.size()) : 0;
  std::optional<Balls> child;
  Operator used = kFusion;
  if (work_.draws(kFusion, kFusionChance * grains)) {
    child = fusion(work_, current_.balls, eras_.archive());
    if (!child) work_.statistics.count(kFusion);  // Another hop takes its place.
  } else if (work_.draws(kCrossover, style_for(problem).crossover_chance * (1 - grains / 2))) {
    child = crossover(work_, current_.balls, eras_.archive());
    used = kCrossover;
  }

  if (tempered) {
    if (!child) {
      child = current_.balls;
      used = kTemper;
      if (work_.random.chance(kMoveBeforeTemperChance)) make_local_move(work_, problem, *child);
    }
    const double from = temper(work_, *child);
    return {settle(work_, problem, std::move(*child), options, from), used};
  }
  if (child) return {hopper_.land(std::move(*child), options), used};
  return hopper_.hop(problem, current_, options);
}

// The hops have stopped gaining. Unless there is a reason to go on, the peak goes into the
// archives.
Walk::Phase Walk::conclude() {
  const Problem& problem = work_.problem;
  const double lead = (peak_.relaxed.forecast - work_.best->value) / problem.ball_worth();
  // A peak may only seem to beat the best packing, because of a tight spot. The hops then go on.
  if (work_.operators.has(Operator::kTabu) && !peak_.tabu && lead > 0) {
    learn_from(harden_and_offer(work_, peak_));
    if (chain_.running()) return Phase::kHopping;
  }
  if (work_.operators.has(Operator::kStiffening) && softness_ > kArchiveSoftness &&
      lead > -kStageMargin * softness_) {
    softness_ /= kStageFactor;
    chain_ = chain_.finer(kStageFactor);
    current_ = {std::exchange(peak_, {}).balls, 0, {}, Operator::kStiffening};
    return Phase::kResuming;
  }
  const std::optional<Optimum> stiff = as_archived(work_, peak_);
  if (stiff)
    eras_.end_walk(stiff->balls, stiff->relaxed.forecast, same_merit(problem, kArchiveSoftness));
  current_ = {};
  work_.statistics.count(Operator::kSelection);
  return stiff && hard_hops_.begin(*stiff) ? Phase::kHoppingHard : Phase::kEnded;
}

Walk::Phase Walk::hop_hard() {
  learn_from(hard_hops_.hop());
  return hard_hops_.running() ? Phase::kHoppingHard : Phase::kEnded;
}

// Counts a trial, and moves to what it found, unless a penalty takes that below what is needed.
void Walk::record(std::optional<Optimum> found, Operator used, double needed) {
  if (found) tabu_.penalise(*found);
  const bool accepted = found && found->relaxed.merit >= needed;
  work_.statistics.count(used, accepted);
  if (!found || !accepted) return;
  current_ = std::move(*found);
  current_.source = used;
  const double merit = current_.relaxed.merit;
  chain_.accept(merit);
  if (merit > peak_.relaxed.merit) peak_ = current_;
  // Hard balls tell apart what soft ones hardly do, so the grain is finer than same_merit.
  if (!current_.tabu && chain_.is_new(merit, same_merit(work_.problem, softness_) / 10))
    hardener_.consider(current_);
}

void Walk::learn_from(const std::optional<Solution>& hardened) {
  if (!hardened || !work_.operators.has(Operator::kTabu) || !tabu_.learn(*hardened)) return;
  work_.statistics.count(Operator::kTabu);
  if (!current_.exists() || !peak_.exists()) return;
  tabu_.penalise(current_);
  tabu_.penalise(peak_);
  if (current_.tabu || peak_.tabu) chain_.restart(current_.relaxed.merit, peak_.relaxed.merit);
}

}  // namespace malfatti
