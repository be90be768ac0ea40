// The best packings of earlier walks, to go back to and to take parts from.
#pragma once

#include <vector>

#include "malfatti/problem/problem.hpp"
#include "malfatti/walls/symmetries.hpp"

namespace malfatti {

// It keeps them unlike each other, so that the search does not settle on its first good pattern.
class Archive {
 public:
  explicit Archive(const Group& symmetries) : symmetries_(symmetries) {}

  [[nodiscard]] Index size() const { return std::ssize(entries_); }

  // Takes the place of a worse packing that is like it, or else of the worst.
  void offer(const Balls& balls, double value, double same);

  void clear() { entries_.clear(); }

  // Better ones are likelier.
  [[nodiscard]] const Balls& draw(Random& random) const;

  // The one that is most due for another walk.
  const Balls& revisit();

 private:
  struct Entry {
    Balls balls;
    double value;
    double visits = 0;
  };

  const Group& symmetries_;
  std::vector<Entry> entries_;  // the best first
};

}  // namespace malfatti
