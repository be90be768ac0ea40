// The operator "patches": local searches, for packings too large to improve all at once.
//
// It makes a few hops in each of many patches around the defects, with the balls around each patch
// pinned, and then relaxes the whole once.
#pragma once

#include <optional>

#include "malfatti/search/strategies/hopper.hpp"

namespace malfatti {

class Patches {
 public:
  explicit Patches(Workspace& work) : work_(work), hopper_(work) {}

  // That a hop of the whole is spent on them. It rises with the patches that the packing holds.
  [[nodiscard]] double chance() const;

  // `threshold` is the mean loss that the walk accepts.
  std::optional<Optimum> mend(const Optimum& whole, double threshold);

 private:
  bool mend_one(Balls& balls, Index one, Index other, double softness, double threshold);

  Workspace& work_;
  Hopper hopper_;  // learns a temperature of its own
};

}  // namespace malfatti
