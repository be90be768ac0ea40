#include "malfatti/dynamics/compression.hpp"

#include "malfatti/dynamics/pockets.hpp"
#include "malfatti/local/soft/anneal.hpp"

namespace malfatti {
namespace {

// From first to last. A softer beginning gives denser packings: 0.639 for equal spheres from 0.05,
// and 0.643 from this. At the end, all contacts are closed to within 1e-6 of the radii.
constexpr Range kStageSoftness{0.3, 3e-7};
constexpr int kStages = 10;
// The first stage only sets the density, and the last ones must find each contact.
constexpr Range kForceTolerance{1e-3, 2e-5};
// Near jamming, the slowest vibrations of many balls take far more steps. They hardly change the
// density or the contacts.
constexpr Range kStepsPerStage{1200, 20'000};
constexpr double kStepsTimesBalls = 1.2e7;
constexpr Index kPressingSteps = 300;
constexpr double kShareOfTimeLeft =
    0.3;  // for each stage, so that a time limit ends with stiff balls

constexpr double kFirstShareOfTime =
    0.7;  // Until the worst overlaps are gone, stiffness is no use.

constexpr double kCoolingStiffness = 2;  // over that of the first stage
// Times the dimension, this is one over the reduced pressure: from a dense fluid to a glass.
constexpr Range kFluidToGlass{0.06, 0.015};
constexpr double kLegsPerSlowness = 5;
constexpr Index kStepsPerLeg = 200;
constexpr double kCoolingShareOfTime = 0.6;

// Balls move less as they stiffen, and a thin skin then saves a third of the pairs.
double skin_for(double softness) { return 0.5 * std::cbrt(softness); }

}  // namespace

Relaxed Compression::press() {
  return descend({.tolerance = kLooseTolerance, .most_steps = kPressingSteps}, kFirstShareOfTime);
}

void Compression::cool(const std::function<void(double)>& show) {
  const Stop share(run_.stop.remaining() * kCoolingShareOfTime, &run_.stop);
  const double legs = std::ceil(run_.slowness * kLegsPerSlowness);
  const auto temperature = [&](double part) {
    return std::lerp(kFluidToGlass.low, kFluidToGlass.high, part) / problem_.dim();
  };
  Annealer annealer(share);
  double done = 0;
  for (Index leg = 1; leg <= legs && !share.fired(); ++leg) {
    // Under a time limit it hurries, so as to end cold.
    const double next =
        std::max(leg / legs, share.elapsed() / (share.elapsed() + share.remaining()));
    annealer.anneal(problem_, balls_,
                    {.softness = kStageSoftness.low / kCoolingStiffness,
                     .hot = temperature(done),
                     .cold = temperature(next),
                     .steps = kStepsPerLeg,
                     .warm = leg > 1},
                    random_);
    show(done = next);
  }
  run_.hurried = run_.hurried || (legs > 0 && share.fired());
}

Relaxed Compression::next_stage(bool roughly) {
  ++stages_;
  // Beyond three dimensions a ball has more contacts, and no vector kernel.
  const double cost = problem_.dim() <= 3 ? 1 : std::pow(problem_.dim(), 2) / 2;
  const auto steps =
      static_cast<Index>(kStepsPerStage.clamp(kStepsTimesBalls / (cost * problem_.size())));
  return descend({.tolerance = roughly ? kLooseTolerance : kForceTolerance.geometric(lowered()),
                  .most_steps = steps},
                 stages_ == kStages ? 1 : kShareOfTimeLeft);
}

bool Compression::ended() const { return stages_ == kStages || run_.stop.fired(); }

double Compression::softness() const { return kStageSoftness.geometric(lowered()); }

// How far the pressure has fallen, from 0 to 1.
double Compression::lowered() const { return std::max(stages_ - 1, 0) / (kStages - 1.0); }

double Compression::progress() const { return static_cast<double>(stages_) / kStages; }

Relaxed Compression::descend(RelaxOptions options, double share_of_time) {
  options.softness = softness();
  options.skin = skin_for(options.softness);
  options.enough = enough_;
  // A hurried jam is still a packing, but a hurried bed would be given up too soon.
  const Stop share(run_.stop.remaining() * (enough_ != nullptr ? 1 : share_of_time), &run_.stop);
  const Relaxed relaxed = descend_among_pockets(problem_, balls_, options, random_, share);
  run_.hurried = run_.hurried || share.fired();
  return relaxed;
}

}  // namespace malfatti
