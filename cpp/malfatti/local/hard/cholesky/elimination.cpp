#include "malfatti/local/hard/cholesky/elimination.hpp"

#include <utility>

namespace malfatti {
namespace {

// Columns: wide enough for products at full speed, and narrow enough to poll between them.
constexpr int kWidestPanel = 192;
// The work of a panel, as measured with AVX2.
constexpr double kWorkPerMultiplication = 0.07;
constexpr double kWorkPerEntry = 4;    // clearing it, packing it for products, and solving with it
constexpr double kWorkPerUpdate = 1;   // subtracting one number from a later panel
constexpr double kWorkPerPanel = 1e3;  // the calls

}  // namespace

// Row i of the factor has a block in each column on the tree's paths from i's neighbours up to i.
Elimination::Elimination(const BallGraph& graph, const std::vector<int>& order, int block)
    : block_(block),
      places_(graph.size()),
      parents_(graph.size(), graph.size()),
      counts_(graph.size()) {
  for (int place = 0; place < graph.size(); ++place) places_[order[place]] = place;
  std::vector<int> last_row(graph.size(), -1);
  for (int row = 0; row < graph.size(); ++row) {
    for (const int ball : graph.neighbours(order[row])) {
      for (int c = places_[ball]; c < row && last_row[c] != row; c = parents_[c]) {
        parents_[c] = std::min(parents_[c], row);
        last_row[c] = row;
        ++counts_[c];
      }
    }
  }
}

void Elimination::put_in_postorder() {
  const auto size = static_cast<int>(places_.size());
  std::vector<int> sizes(size + 1, 1);  // of the subtrees
  for (int place = 0; place < size; ++place) sizes[parents_[place]] += sizes[place];
  std::vector<int> moved(size + 1, size);
  std::vector<int> free_end(size + 1, size);  // of the run that a place's children have yet to fill
  std::vector<int> parents(size);
  std::vector<int> counts(size);
  for (int place = size - 1; place >= 0; --place) {
    int& end = free_end[parents_[place]];
    moved[place] = free_end[place] = end - 1;
    end -= sizes[place];
    parents[moved[place]] = moved[parents_[place]];
    counts[moved[place]] = counts_[place];
  }
  for (int& place : places_) place = moved[place];
  parents_ = std::move(parents);
  counts_ = std::move(counts);
}

void Elimination::form_panels() {
  put_in_postorder();
  const auto size = static_cast<int>(places_.size());
  for (int first = 0, end = 1; end <= size; ++end) {
    const bool same_rows =
        end < size && parents_[end - 1] == end && counts_[end - 1] == counts_[end] + 1;
    if (same_rows && (end + 1 - first) * block_ <= kWidestPanel) continue;
    add_panel({first, end, counts_[end - 1]});
    first = end;
  }
}

// It takes in the children just before it, while their added zeros cost less than they did apart.
void Elimination::add_panel(Panel panel) {
  while (!panels_.empty() && parents_[panel.first - 1] < panel.end) {
    const Panel joined{panels_.back().first, panel.end, panel.below};
    if ((joined.end - joined.first) * block_ > kWidestPanel ||
        work(joined) > work(panels_.back()) + work(panel))
      break;
    panel = joined;
    panels_.pop_back();
  }
  panels_.push_back(panel);
}

double Elimination::work(const Panel& panel) const {
  const double width = (panel.end - panel.first) * block_;
  const double below = panel.below * block_;
  const double multiplications = width * (width * width / 3 + width * below + below * below) / 2;
  return kWorkPerMultiplication * multiplications + kWorkPerEntry * width * (width + below) +
         kWorkPerUpdate * below * below / 2 + kWorkPerPanel;
}

double Elimination::work_by_panels() const {
  double sum = 0;
  for (const Panel& panel : panels_) sum += work(panel);
  return sum;
}

double Elimination::work_by_columns() const {
  double sum = 0;
  for (const int count : counts_) sum += (count + 0.5) * (count + 0.5);
  return sum * block_ * block_ * block_ / 2;
}

}  // namespace malfatti
