// One line of a search, advanced a batch of trials at a time.
#pragma once

#include <memory>

#include "malfatti/local/instance.hpp"
#include "malfatti/local/solution.hpp"
#include "malfatti/support/random.hpp"

namespace malfatti {

class Explorer {
 public:
  Explorer() = default;
  Explorer(const Explorer&) = delete;
  Explorer& operator=(const Explorer&) = delete;
  virtual ~Explorer() = default;

  // Makes one trial. If that finds a packing better than `best`, it replaces it.
  virtual void try_once(std::shared_ptr<const Solution>& best, Random& random) = 0;
};

}  // namespace malfatti
