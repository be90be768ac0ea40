#include "malfatti/search/hops/walk.hpp"

#include <utility>

#include "malfatti/local/harden.hpp"
#include "malfatti/search/hops/patches.hpp"
#include "malfatti/search/settings.hpp"
#include "malfatti/search/starts/starts.hpp"

namespace malfatti {

using namespace settings::walk;
using settings::kLoose;
using settings::kQuickBudget;

Walk::Walk(const Problem& problem, const Stop& stop, const Balls* start)
    : problem_(problem), stop_(stop), hopper_(stop), patch_hopper_(stop) {
  if (start != nullptr) resume_from_ = *start;
  if (Cooling::suits(problem)) cooling_.emplace(problem, stop);
}

void Walk::try_once(std::shared_ptr<const Solution>& best, Random& random) {
  if (softness_ == 0) {
    begin(*best, random);
  } else if (idle_ > patience_ && !leave_jam(best)) {
    next_stage(*best, random);
  }
  if (cooling_ && cooling_->running()) {
    if (!cooling_->advance(random)) return;
    resume_from_ = cooling_->finish(random);
  }
  std::optional<Optimum> found;
  if (resume_from_) {
    current_ = peak_ = {};
    found = hopper_.settle(problem_, std::move(*resume_from_), {.softness = softness_});
    resume_from_.reset();
  } else if (starts_left_ > 0 || current_.balls.size() == 0) {
    found = try_start(random);
  } else {
    found = try_hop(random);
  }
  if (found && passes_jams(*found, random)) accept(std::move(*found), best);
  if (cooling_ && problem_.size() > kMostCooledThatHop) softness_ = 0;
}

void Walk::begin(const Solution& best, Random& random) {
  draw_settings(random);
  idle_ = starts_left_ = 0;
  current_ = peak_ = {};
  grafting_ = false;
  if (resume_from_) return;
  const bool first = walks_++ == 0;
  if (cooling_ &&
      (first || problem_.size() > kMostCooledThatHop || random.chance(kCoolingChance))) {
    cooling_->begin(best, random);
    softness_ = random.log_uniform(kCooledSoftness);
    patience_ = kCooledPatience;
  } else if (archive_.size() >= kFewestArchived && random.chance(kArchiveChance)) {
    resume_from_ = archive_.draw(random);
    grafting_ = true;
  } else if (!first && best.feasible() && random.chance(kResumeChance.of(problem_))) {
    resume_from_ = best.balls;
    grafting_ = true;
    const double finer = random.log_uniform(best.converged ? kFinerIfConverged : kFinerOtherwise);
    softness_ *= finer;
    threshold_ *= std::sqrt(finer);
  } else {
    const Index most = std::clamp<Index>(problem_.size() / kBallsPerStart, 1, kMostStarts);
    starts_left_ = most / kSureStartsDivisor + random.few(most);
  }
}

// Each walk draws its own, since no one choice suits every k.
void Walk::draw_settings(Random& random) {
  softness_ = random.log_uniform(among_pockets() ? kPocketSoftness : kSoftness.of(problem_));
  threshold_ = problem_.ball_worth() *
               random.log_uniform(among_pockets() ? kPocketThresholdFactor : kThresholdFactor) *
               kThreshold.of(problem_);
  patience_ = kLeastPatience +
              std::min(kPatiencePerBall.of(problem_) * problem_.size(), kMostExtraPatience);
  hopper_.judge_by_forecast(random.chance(kForecastChance));
}

// A stage goes on if its peak only seemed to beat the best packing, because of a jam.
bool Walk::leave_jam(std::shared_ptr<const Solution>& best) {
  if (!among_pockets() || peak_.jammed || peak_.relaxed.forecast < best->value) return false;
  submit(harden(problem_, peak_.balls, softness_, stop_, kQuickBudget), best);
  if (peak_.jammed) idle_ = 0;
  return peak_.jammed;
}

// Walks differ in softness, so their peaks are compared with stiff balls.
void Walk::archive_peak() {
  if (peak_.balls.size() == 0 || !problem_.tied()) return;
  const std::optional<Optimum> stiff =
      hopper_.settle(problem_, peak_.balls, {.softness = kArchiveSoftness}, softness_);
  if (stiff)
    archive_.offer(stiff->balls, stiff->relaxed.forecast, same_merit(problem_, kArchiveSoftness));
}

void Walk::next_stage(const Solution& best, Random& random) {
  archive_peak();
  const bool promising = peak_.relaxed.forecast >
                         best.value - kStageMargin.of(problem_) * softness_ * problem_.ball_worth();
  if (softness_ < kStiffestStage || !promising) return begin(best, random);
  softness_ /= kStageStiffening;
  threshold_ /= kStageStiffening;
  patience_ = kLeastPatience + patience_ / kStagePatienceDivisor;
  idle_ = 0;
  resume_from_ = peak_.balls;
}

std::optional<Optimum> Walk::try_start(Random& random) {
  --starts_left_;
  Balls balls = any_start(problem_, random);
  hopper_.loosen(problem_, balls, problem_.tied() ? random.log_uniform(kTiedStartSoftness) : kLoose,
                 kStartSteps);
  return hopper_.settle(problem_, std::move(balls),
                        {.softness = softness_, .needed = current_.relaxed.merit},
                        kStartSettlesFrom);
}

std::optional<Optimum> Walk::try_hop(Random& random) {
  ++idle_;
  HopOptions options{.softness = softness_, .threshold = threshold_};
  if (grafting_ && archive_.size() > 1 && random.chance(kGraftChance)) {
    options.donor = &archive_.draw(random);
    return hopper_.hop(problem_, current_, options, random);
  }
  const double patches = static_cast<double>(problem_.size()) / patch_size(problem_.dim());
  if (patches < kFewestPatches ||
      !random.chance(std::min(kMostPatchChance, 1 - kFewestPatches / patches))) {
    return hopper_.hop(problem_, current_, options, random);
  }
  Balls balls = current_.balls;
  if (!mend_patches(problem_, balls, options, patch_hopper_, random, stop_)) return std::nullopt;
  return hopper_.settle(
      problem_, std::move(balls),
      {.softness = softness_, .needed = current_.relaxed.merit - kPatchThresholds * threshold_});
}

// One that has a known jam must be acceptable even with the penalty.
bool Walk::passes_jams(Optimum& found, Random& random) const {
  penalise_jam(found);
  return !found.jammed || found.relaxed.merit >=
                              current_.relaxed.merit + threshold_ * std::log(1 - random.uniform());
}

void Walk::penalise_jam(Optimum& optimum) const {
  if (optimum.jammed || !jams_.found_in(optimum.balls)) return;
  optimum.jammed = true;
  optimum.relaxed.merit -= kJamPenalty * problem_.ball_worth();
}

void Walk::submit(Solution solution, std::shared_ptr<const Solution>& best) {
  if (among_pockets() && jams_.learn(solution)) {
    penalise_jam(current_);
    penalise_jam(peak_);
  }
  keep_better(best, std::move(solution));
}

void Walk::accept(Optimum optimum, std::shared_ptr<const Solution>& best) {
  const double merit = optimum.relaxed.merit;
  const double same = same_merit(problem_, softness_);
  const double grain = same / kGrainsPerSameMerit;
  const bool moved = std::abs(merit - current_.relaxed.merit) > grain;
  if (merit > peak_.relaxed.merit + same) idle_ = 0;
  if (merit > peak_.relaxed.merit) peak_ = optimum;
  current_ = optimum;
  if (seen_.size() > kMostBins) seen_.clear();
  if (moved && !optimum.jammed &&
      seen_.insert(std::llround(merit / (kGrainsPerBin * grain))).second) {
    harden_if_promising(std::move(optimum), best);
  }
}

// Stiffens the balls step by step, for as long as they may beat the best packing.
void Walk::harden_if_promising(Optimum optimum, std::shared_ptr<const Solution>& best) {
  const Index steps = problem_.size() > kCrowd ? kCrowdHardeningSteps : kHardeningSteps;
  double softness = softness_;
  const auto promising = [&] {
    return optimum.relaxed.forecast >
           best->value - kHardeningMargin * softness * problem_.ball_worth();
  };
  while (promising() && softness > kHardenBelow && !stop_.fired()) {
    softness /= kHardeningStiffening;
    optimum.relaxed =
        hopper_.relaxer().relax(problem_, optimum.balls,
                                {.softness = softness, .most_steps = steps, .needed = best->value});
    if (optimum.relaxed.abandoned && !stop_.fired()) return;
  }
  if (!promising()) return;
  submit(harden(problem_, std::move(optimum.balls), softness, stop_, kQuickBudget), best);
}

}  // namespace malfatti
