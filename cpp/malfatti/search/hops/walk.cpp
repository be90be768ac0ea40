#include "malfatti/search/hops/walk.hpp"

#include <utility>

#include "malfatti/local/harden.hpp"
#include "malfatti/search/hops/patches.hpp"
#include "malfatti/search/settings.hpp"

namespace malfatti {

using namespace settings::walk;
using enum Operator;
using settings::kLoose;
using settings::kQuickBudget;
using settings::share_of;

namespace {

constexpr Index kNoHops = -1;  // a patience that is spent as soon as the walk has a peak

double by_count(const Problem& problem, Range chance) {
  return std::lerp(chance.low, chance.high, share_of(kCoolingBalls, problem.size()));
}

}  // namespace

Walk::Walk(const Problem& problem, const Group& symmetries, OperatorSet operators, const Stop& stop,
           const Balls* start)
    : problem_(problem),
      operators_(operators),
      stop_(stop),
      hopper_(operators, stop),
      patch_hopper_(operators, stop),
      opening_(problem, symmetries, operators, stop),
      hardener_(problem, stop, hopper_.relaxer()),
      hard_hops_(problem, operators, stop, hopper_.relaxer()),
      swap_hops_(problem, operators, stop, hopper_.relaxer()),
      grafter_(problem, symmetries, operators, stop, hopper_.relaxer()),
      eras_(problem, symmetries) {
  if (start != nullptr) resume_from_ = *start;
  if (Cooling::suits(problem) && operators.has(kCooling)) cooling_.emplace(problem, stop);
}

void Walk::try_once(Incumbent& best, Random& random) {
  if (hard_hops_.running()) {
    --hard_hops_earned_;
    std::optional<Solution> found = hard_hops_.hop(best->value, random);
    if (found) submit(std::move(*found), kHardHops, best);
    return statistics_.count(kHardHops, found.has_value());
  }
  const Range rate = kHardHopsTimesCoordinates;
  hard_hops_earned_ += std::lerp(rate.low, rate.high, share_of(kHardHopsWalks, walks_)) /
                       (problem_.size() * problem_.dim());
  if (swap_hops_.running()) {
    try_swaps(*best, random);
  } else {
    advance(best, random);
  }
  if (auto found = hardener_.finish_due(best->value)) {
    submit(std::move(found->first), found->second, best);
    statistics_.count(kHardening);
  }
}

void Walk::advance(Incumbent& best, Random& random) {
  if (softness_ == 0) {
    begin(*best, random);
    statistics_.count(kSelection);
  } else if (idle_ > patience_ && peak_.balls.size() > 0 && !leave_jam(best)) {
    next_stage(*best, random);
    statistics_.count(kSelection);
  }
  if (cooling_ && cooling_->running()) {
    if (!cooling_->advance(random)) return statistics_.count(in_use_);
    resume_from_ = cooling_->finish(random);
    if (operators_.has(kSwapHops)) swap_hops_.follow(*resume_from_, *best, random);
  }
  std::optional<Optimum> found;
  if (resume_from_) {
    current_ = peak_ = {};
    found = hopper_.settle(problem_, std::move(*resume_from_), {.softness = softness_});
    resume_from_.reset();
  } else if (opening_.running() || current_.balls.size() == 0) {
    found = try_start(*best, random);
  } else {
    found = try_hop(random);
  }
  const bool accepted = found && passes_jams(*found, random);
  statistics_.count(in_use_, accepted);
  if (accepted) accept(std::move(*found), *best);
  if (only_cooling()) softness_ = 0;
}

void Walk::begin(const Solution& best, Random& random) {
  draw_settings(random);
  idle_ = 0;
  current_ = peak_ = {};
  resumed_ = false;
  if (resume_from_) return;
  const bool first = walks_++ == 0;
  if (may_hop_hard(best) && random.chance(kHardHopsChance))
    hard_hops_.begin(best.balls, best.value, random);
  if (cooling_ && (first || only_cooling() || random.chance(by_count(problem_, kCoolingChance)))) {
    const Balls* earlier = first || !operators_.has(kReheating) ? nullptr : to_reheat(best, random);
    in_use_ = earlier != nullptr ? kReheating : kCooling;
    cooling_->begin(earlier, random);
    softness_ = random.log_uniform(kCooledSoftness);
    patience_ = problem_.size() > kMostCooledThatHop ? kNoHops : kCooledPatience;
  } else if (!first && best.feasible() && operators_.has(kRestartBest) &&
             random.chance(kResumeChance.of(problem_))) {
    in_use_ = kRestartBest;
    resume_from_ = best.balls;
    resumed_ = true;
    const double finer = random.log_uniform(best.converged ? kFinerIfConverged : kFinerOtherwise);
    softness_ = std::max(softness_ * finer, kFinest);
    threshold_ *= std::sqrt(finer);
  } else if (const Balls* earlier = eras_.begin_walk(random);
             earlier != nullptr && operators_.has(kRestartPopulation)) {
    in_use_ = kRestartPopulation;
    resume_from_ = *earlier;
    resumed_ = true;
  } else {
    opening_.begin(random);
    if (!tempering_) draw_patience(kFreshPatience, random);
  }
}

const Balls* Walk::to_reheat(const Solution& best, Random& random) {
  const double chance = only_cooling() ? kReheatChance.low : by_count(problem_, kReheatChance);
  if (!best.feasible() || !random.chance(chance)) return nullptr;
  Archive& archive = eras_.known();
  return archive.size() == 0 || random.chance(kReheatBestChance) ? &best.balls : &archive.revisit();
}

bool Walk::only_cooling() const { return cooling_ && problem_.size() > kMostArchivedCooled; }

// Each walk draws its own, since no one choice suits every k.
void Walk::draw_settings(Random& random) {
  const bool bold = problem_.tied() && !cooling_ && !among_pockets() && walks_ >= kBoldAfterWalks &&
                    random.chance(kBoldChance);
  const Temperament usual = among_pockets() ? kAmongPockets : kUsual.of(problem_);
  const Temperament temperament = bold ? kBold : usual;
  softness_ = random.log_uniform(temperament.softness);
  threshold_ = random.log_uniform(temperament.threshold) * problem_.ball_worth();
  draw_patience(kLaterPatience, random);
  tempering_ = random.chance(tempering_chance());
  const bool breathing = problem_.by_radii() && !problem_.tied();
  const bool hasty = tempering_ || problem_.size() >= settings::batches::kFewestForTeam ||
                     (problem_.tied() && !among_pockets() && random.chance(kHastyChance));
  hopper_.adopt({.loose = breathing ? random.log_uniform(kLooseIfFree) : kLoose,
                 .by_forecast = random.chance(temperament.forecast_chance),
                 .hasty = hasty});
  if (tempering_) {
    softness_ = random.log_uniform(kTemperedSoftness);
    draw_patience(kTemperedPatience, random);
  }
}

double Walk::tempering_chance() const {
  if (!problem_.tied() || cooling_ || !operators_.has(kTemper)) return 0;
  const double elsewhere = problem_.walls->flat() ? kTemperingChanceInPolygon : kTemperingChance;
  return (problem_.dim() == 3 ? kTemperingChanceInSpace : elsewhere) *
         std::min(problem_.size() * problem_.dim() / kTemperingFullyFrom, 1.0);
}

bool Walk::may_hop_hard(const Solution& best) const {
  return operators_.has(kHardHops) && problem_.tied() && !cooling_ && best.converged &&
         hard_hops_earned_ > 0 && !hard_hops_.running();
}

void Walk::draw_patience(Range hops, Random& random) {
  patience_ =
      static_cast<Index>(random.log_uniform(hops) * (among_pockets() ? kPocketPatienceFactor : 1));
}

// A stage goes on if its peak only seemed to beat the best packing, because of a jam.
bool Walk::leave_jam(Incumbent& best) {
  if (!among_pockets() || peak_.jammed || peak_.relaxed.forecast < best->value) return false;
  submit(harden(problem_, peak_.balls, softness_, stop_, kQuickBudget), kHardening, best);
  statistics_.count(kHardening);
  if (peak_.jammed) idle_ = 0;
  return peak_.jammed;
}

// Walks differ in softness, so their peaks are compared with stiff balls.
std::optional<Optimum> Walk::archive_peak() {
  if (peak_.balls.size() == 0 || problem_.by_volume()) return std::nullopt;
  std::optional<Optimum> stiff =
      hopper_.settle(problem_, peak_.balls, {.softness = kArchiveSoftness}, softness_);
  if (stiff)
    eras_.end_walk(stiff->balls, stiff->relaxed.forecast, same_merit(problem_, kArchiveSoftness));
  return stiff;
}

void Walk::next_stage(const Solution& best, Random& random) {
  const std::optional<Optimum> stiff = archive_peak();
  if (stiff && may_hop_hard(best) && random.chance(kHardStageChance)) {
    if (stiff->relaxed.forecast >
        best.value - random.log_uniform(kHardStageMargin) * problem_.ball_worth())
      hard_hops_.begin(stiff->balls, -kInfinity, random);
    return begin(best, random);
  }
  const bool promising = peak_.relaxed.forecast >
                         best.value - kStageMargin.of(problem_) * softness_ * problem_.ball_worth();
  if (tempering_ || softness_ < kStiffestStage || !promising ||
      !operators_.has(Operator::kStiffening))
    return begin(best, random);
  in_use_ = Operator::kStiffening;
  softness_ /= kStageStiffening;
  threshold_ /= kStageStiffening;
  idle_ = 0;
  resume_from_ = peak_.balls;
}

std::optional<Optimum> Walk::try_start(const Solution& best, Random& random) {
  Balls balls;
  std::tie(balls, in_use_) = opening_.next(best, random);
  hopper_.loosen(problem_, balls, problem_.tied() ? random.log_uniform(kTiedStartSoftness) : kLoose,
                 kStartSteps);
  if (tempering_) return screen_start(std::move(balls), random);
  return hopper_.settle(problem_, std::move(balls),
                        {.softness = softness_, .needed = current_.relaxed.merit},
                        kStartSettlesFrom);
}

// Keeps the best start, and tempers it after the last.
std::optional<Optimum> Walk::screen_start(Balls balls, Random& random) {
  const Relaxed relaxed = hopper_.relaxer().relax(
      problem_, balls,
      {.softness = kScreenSoftness, .most_steps = kScreenSteps, .needed = current_.relaxed.merit});
  if (relaxed.merit > current_.relaxed.merit) current_ = {std::move(balls), relaxed};
  if (opening_.running()) return std::nullopt;
  balls = std::exchange(current_, {}).balls;
  if (balls.size() == 0) return std::nullopt;
  const double from = hopper_.temper(problem_, balls, random);
  return hopper_.settle(problem_, std::move(balls), {.softness = softness_}, from);
}

std::optional<Optimum> Walk::try_hop(Random& random) {
  HopOptions options{.softness = softness_, .threshold = threshold_};
  options.tempered = tempering_ && random.chance(kTemperedHopChance);
  idle_ += options.tempered ? kHopsPerTemper : 1;
  if (random.chance(grafter_.chance(resumed_))) {
    auto [child, used] = grafter_.best_graft(current_.balls, eras_.known(), random);
    in_use_ = used;
    if (child) return hopper_.hop_to(problem_, std::move(*child), current_, options, random);
    statistics_.count(used);
  }
  const double patches = static_cast<double>(problem_.size()) / patch_size(problem_.dim());
  if (options.tempered || !operators_.has(kPatches) ||
      !random.chance(std::min(kMostPatchChance, 1 - kFewestPatches / patches))) {
    std::optional<Optimum> found = hopper_.hop(problem_, current_, options, random);
    in_use_ = hopper_.last_used();
    return found;
  }
  in_use_ = kPatches;
  Balls balls = current_.balls;
  if (!mend_patches(problem_, balls, options, patch_hopper_, random, stop_)) return std::nullopt;
  return hopper_.settle(
      problem_, std::move(balls),
      {.softness = softness_, .needed = current_.relaxed.merit - kPatchThresholds * threshold_});
}

void Walk::try_swaps(const Solution& best, Random& random) {
  std::optional<Balls> balls = swap_hops_.advance(best.value, random);
  if (!balls) return statistics_.count(kSwapHops);
  std::optional<Optimum> found =
      hopper_.settle(problem_, std::move(*balls), {.softness = softness_, .needed = best.value});
  statistics_.count(kSwapHops, found.has_value());
  const Operator pending = std::exchange(in_use_, kSwapHops);
  if (found) accept(std::move(*found), best);
  in_use_ = pending;
}

// One that has a known jam must be acceptable even with the penalty.
bool Walk::passes_jams(Optimum& found, Random& random) const {
  penalise_jam(found);
  return !found.jammed ||
         found.relaxed.merit >= current_.relaxed.merit - random.exponential(threshold_);
}

void Walk::penalise_jam(Optimum& optimum) const {
  if (optimum.jammed || !jams_.found_in(optimum.balls)) return;
  optimum.jammed = true;
  optimum.relaxed.merit -= kJamPenalty * problem_.ball_worth();
}

void Walk::submit(Solution solution, Operator source, Incumbent& best) {
  if (among_pockets() && jams_.learn(solution)) {
    penalise_jam(current_);
    penalise_jam(peak_);
  }
  best.offer(std::move(solution), source);
}

void Walk::accept(Optimum optimum, const Solution& best) {
  const double merit = optimum.relaxed.merit;
  const double same = same_merit(problem_, softness_);
  const double grain = same / kGrainsPerSameMerit;
  const bool moved = std::abs(merit - current_.relaxed.merit) > grain;
  if (merit > peak_.relaxed.merit + same * (tempering_ ? kTemperedSameFactor : 1)) idle_ = 0;
  if (merit > peak_.relaxed.merit) peak_ = optimum;
  current_ = optimum;
  if (seen_.size() > kMostBins) seen_.clear();
  if (moved && !optimum.jammed &&
      seen_.insert(std::llround(merit / (kGrainsPerBin * grain))).second) {
    hardener_.consider(std::move(optimum.balls), softness_, optimum.relaxed.forecast, in_use_,
                       best.value);
    statistics_.charge(kHardening);
  }
}

}  // namespace malfatti
