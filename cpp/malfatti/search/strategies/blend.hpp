// Two explorers that share one workspace, and take turns at its trials.
#pragma once

#include <memory>
#include <utility>

#include "malfatti/search/strategies/explorer.hpp"

namespace malfatti {

class Blend : public Explorer {
 public:
  // `share` of the trials go to the first.
  Blend(std::unique_ptr<Explorer> first, std::unique_ptr<Explorer> second, double share)
      : first_(std::move(first)), second_(std::move(second)), share_(share) {}

  void trial() override {
    owed_ += share_;
    const bool due = owed_ >= 0.5;
    owed_ -= due ? 1 : 0;
    (due ? first_ : second_)->trial();
  }

  [[nodiscard]] Optimum unfinished() const override {
    Optimum one = first_->unfinished();
    Optimum other = second_->unfinished();
    return std::move(one.relaxed.forecast > other.relaxed.forecast ? one : other);
  }

 private:
  std::unique_ptr<Explorer> first_;
  std::unique_ptr<Explorer> second_;
  double share_;
  double owed_ = 0;  // to the first, in trials
};

}  // namespace malfatti
