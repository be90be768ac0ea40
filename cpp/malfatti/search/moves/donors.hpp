// The second parent of a crossover or a fusion, and the choice among their children.
#pragma once

#include <functional>
#include <optional>

#include "malfatti/search/population/archive.hpp"
#include "malfatti/search/workspace.hpp"

namespace malfatti {

// A donor is from the archive or is the host itself, moved by a symmetry or by a small shift. All
// that one object draws are of one kind.
class Donors {
 public:
  Donors(Workspace& work, const Balls& host, const Archive& archive);

  // Whether they keep all their balls, which shifted ones do not.
  [[nodiscard]] bool whole() const { return kind_ != Kind::kShifted; }

  // Most seams do not match, which a few steps show. So this makes up to `wanted` children, each
  // from a new donor, and returns the best. `join` may fail to make one.
  std::optional<Balls> best_child(Index wanted,
                                  const std::function<std::optional<Balls>(Balls)>& join);

 private:
  enum class Kind { kArchived, kMirrored, kShifted };

  Balls draw();

  Workspace& work_;
  const Balls& host_;
  const Archive& archive_;
  Kind kind_ = Kind::kArchived;
};

}  // namespace malfatti
