#include "malfatti/search/hopper.hpp"

#include <cstdio>
#include <utility>

#include "malfatti/search/moves.hpp"
#include "malfatti/support/knob.hpp"

namespace malfatti {
namespace {
struct Stats { long tried[24]{}, same[24]{}, moved[24]{}, up[24]{}; double t[24]{};
~Stats(){ if (knob("CNT",0)>0) for (int i=0;i<24;++i) if (tried[i]) std::printf("move %d n %ld same %.3f moved %.4f up %.5f T %.4f\n", i, tried[i], 1.*same[i]/tried[i], 1.*moved[i]/tried[i], 1.*up[i]/tried[i], t[i]/tried[i]); }} g_stats;
}

std::optional<Optimum> Hopper::hop(const Instance& instance, const Optimum& from,
                                   const HopOptions& options, Random& random) {
  Balls balls = from.balls;
  const double heat_share = instance.power > 1 ? knob("PMDV", 0.05) : instance.tied() ? knob("PMDT", 0.05) : knob("PMD", 0.7);
  const bool heated = random.chance(heat_share);
  // Stiff balls have optima that soft ones merge, so some hops must stay stiff throughout.
  const bool gentle = options.softness < knob("GBELOW", 0.02) && random.chance(knob("PGENTLE", 0.5));
  double softness = gentle ? options.softness * random.log_uniform(1, 10) : knob("PRE", 0.3);
  int kind = 9;
  if (heated && !gentle) {
    heat(instance, balls, options.pinned, random);
  } else {
    if (gentle && random.chance(knob("PJIG", 0.6))) {
      kind = 10;
      jiggle(balls, options.pinned, random.log_uniform(0.02, 0.3), random);
    } else {
      kind = make_move(instance, balls, options.pinned, random);
    }
    if (options.softness < softness) loosen(instance, balls, softness, knob("PRESTEPS", 16), options.pinned);
    if (!gentle && random.chance(knob("PBOTH", 0))) heat(instance, balls, options.pinned, random);
  }
  const double needed = from.relaxed.merit + options.threshold * std::log(1 - random.uniform());
  const double same = same_merit(instance, options.softness);
  std::optional<Optimum> found =
      settle(instance, std::move(balls), options.softness, needed - same, options.pinned, softness);
  const bool returned = found && std::abs(found->relaxed.merit - from.relaxed.merit) < same;
  // The melting point depends on the problem. This finds the temperature at which most hops get
  // away, but not all.
  if (heated && !gentle && returned) temperature_ = std::min(temperature_ * knob("UP", 1.06), 0.3);
  if (heated && !gentle && !found) temperature_ = std::max(temperature_ * 0.98, knob("TMIN", 0.002));
  kind += options.pinned > 0 ? 12 : 0;
  ++g_stats.tried[kind]; g_stats.t[kind] += temperature_;
  if (found) { ++(returned ? g_stats.same : g_stats.moved)[kind]; if (!returned && found->relaxed.merit > from.relaxed.merit) ++g_stats.up[kind]; }
  return found;
}

void Hopper::heat(const Instance& instance, Balls& balls, Index pinned, Random& random) {
  // More balls have more defects to get right at once, and so cool for longer and further.
  const double size = std::clamp((balls.size() - pinned) / 100.0, 0.4, knob("HMAX", 6));
  const double hot = temperature_ * random.log_uniform(0.75, 1.33);
  annealer_.anneal(instance, balls,
                   {.softness = knob("HS", 0.35),
                    .hot = hot,
                    .cold = hot * knob("HC", 0.6) / std::sqrt(std::max(size, 1.0)),
                    .steps = static_cast<Index>(knob("HN", 350) * size * random.log_uniform(0.5, 2)),
                    .pinned = pinned},
                   random);
}

void Hopper::loosen(const Instance& instance, Balls& balls, double softness, Index steps, Index pinned) {
  // Under volume, one very soft ball would swallow the rest.
  if (instance.power > 1) return;
  relaxer_.relax(instance, balls,
                 {.softness = softness, .tolerance = 1e-2, .most_steps = steps, .pinned = pinned});
}

std::optional<Optimum> Hopper::settle(const Instance& instance, Balls balls, double softness,
                                      double needed, Index pinned, double from) {
  for (double softer = from / 8; softer > 3 * softness; softer /= 8) {
    const RelaxOptions rough{softer, 3e-3, 100, needed, pinned};
    if (relaxer_.relax(instance, balls, rough).abandoned) return std::nullopt;
  }
  const Relaxed relaxed = relaxer_.relax(instance, balls,
                                         {.softness = softness,
                                          .tolerance = knob("TOL", 1e-4),
                                          .most_steps = 1000,
                                          .needed = needed,
                                          .pinned = pinned});
  if (!(relaxed.merit >= needed)) return std::nullopt;
  return Optimum{std::move(balls), relaxed};
}

}  // namespace malfatti
