#include "malfatti/local/hard/cholesky/panel_cholesky.hpp"

namespace malfatti {
namespace {

constexpr Index kPollAbove = 10'000;  // entries of a panel; smaller ones would feel the clock

}  // namespace

PanelCholesky::PanelCholesky(const Elimination& elimination,
                             const std::vector<std::vector<int>>& above, int block, bool bordered,
                             const DenseKernels& kernels)
    : kernels_(kernels),
      block_(block),
      size_(std::ssize(above) * block),
      border_(bordered ? size_ + 1 : 0),
      row_of_(above.size()) {
  std::vector<int> panel_of;
  std::size_t entries = 0;
  for (const auto [first, end, below] : elimination.panels()) {
    panel_of.resize(end, static_cast<int>(panels_.size()));
    Panel& panel = panels_.emplace_back();
    panel.width = end - first;
    panel.rows.reserve(panel.width + below);
    panel.offset = entries;
    entries += static_cast<std::size_t>(panel.width + below) * panel.width * block * block;
  }
  factor_.resize(entries);

  for (int place = 0; place < std::ssize(above); ++place) {
    Panel& own = panels_[panel_of[place]];
    own.rows.push_back(place);
    int slot = 0;
    for (const int earlier : above[place]) {
      int p = panel_of[earlier];
      panels_[p].inputs.push_back({earlier, place, slot++});
      for (; panels_[p].rows.back() != place;
           p = panel_of[elimination.parent(elimination.panels()[p].end - 1)]) {
        panels_[p].rows.push_back(place);
      }
    }
    own.inputs.push_back({place, place, slot});
  }

  for (int p = 0; p < std::ssize(panels_); ++p) {
    const std::vector<int>& rows = panels_[p].rows;
    for (int first = panels_[p].width, end = first; first < std::ssize(rows); first = end) {
      while (end < std::ssize(rows) && panel_of[rows[end]] == panel_of[rows[first]]) ++end;
      panels_[panel_of[rows[first]]].updates.push_back({p, first, end});
    }
  }
}

DenseView PanelCholesky::view(const Panel& panel) {
  const Index rows = std::ssize(panel.rows) * block_;
  return {factor_.data() + panel.offset, rows, panel.width * block_, rows};
}

bool PanelCholesky::factorise(const double* values, const int* starts, const Stop& stop) {
  for (const Panel& panel : panels_) {
    const DenseView target = view(panel);
    if (target.rows * target.columns > kPollAbove && stop.fired()) return false;
    for (int at = 0; at < std::ssize(panel.rows); ++at) row_of_[panel.rows[at]] = at * block_;
    load(panel, values, starts);
    for (const Update& update : panel.updates) apply(update, target);
    if (!kernels_.factorise(target)) return false;
  }
  return border_.empty() || factorise_border(values + starts[size_]);
}

void PanelCholesky::load(const Panel& panel, const double* values, const int* starts) {
  const DenseView target = view(panel);
  std::fill_n(target.values, target.rows * target.columns, 0.0);
  for (const auto [earlier, later, slot] : panel.inputs) {
    double* corner = target.values + row_of_[earlier] * target.stride + row_of_[later];
    for (int r = 0; r < block_; ++r) {
      const double* row = values + starts[later * block_ + r] + slot * block_;
      const int length = earlier == later ? r + 1 : block_;
      for (int c = 0; c < length; ++c) corner[c * target.stride + r] = row[c];
    }
  }
}

void PanelCholesky::apply(const Update& update, DenseView target) {
  const Panel& source = panels_[update.panel];
  DenseView part = view(source);
  part.values += update.first * block_;
  part.rows -= update.first * block_;
  const Index columns = (update.end - update.first) * block_;

  runs_.clear();
  for (int at = update.first; at < std::ssize(source.rows); ++at) {
    const int to = row_of_[source.rows[at]];
    if (runs_.empty() || runs_.back().to + runs_.back().length != to) {
      runs_.push_back({(at - update.first) * block_, to, 0});
    }
    runs_.back().length += block_;
  }
  if (runs_.size() == 1) {
    double* corner = target.values + runs_[0].to * (target.stride + 1);
    return kernels_.subtract_product(part, {corner, part.rows, columns, target.stride});
  }

  product_.assign(part.rows * columns, 0.0);
  kernels_.subtract_product(part, {product_.data(), part.rows, columns, part.rows});
  for (auto across = runs_.begin(); across != runs_.end() && across->from < columns; ++across) {
    for (Index c = 0; c < std::min<Index>(across->length, columns - across->from); ++c) {
      const double* from = product_.data() + (across->from + c) * part.rows;
      double* to = target.values + (across->to + c) * target.stride;
      for (auto down = across; down != runs_.end(); ++down) {
        add_scaled(down->length, 1, from + down->from, to + down->to);
      }
    }
  }
}

bool PanelCholesky::factorise_border(const double* column) {
  std::copy_n(column, size_ + 1, border_.begin());
  solve_forward(border_.data());
  border_.back() -= dot(size_, border_.data(), border_.data());
  return border_.back() > 0;
}

void PanelCholesky::solve(double* x) {
  solve_forward(x);
  if (!border_.empty()) {
    x[size_] = (x[size_] - dot(size_, border_.data(), x)) / border_.back();
    add_scaled(size_, -x[size_], border_.data(), x);
  }
  solve_backward(x);
}

void PanelCholesky::gather(const Panel& panel, const double* x) {
  gathered_.resize(panel.rows.size() * block_);
  double* next = gathered_.data();
  for (const int place : panel.rows) {
    for (int d = 0; d < block_; ++d) *next++ = x[place * block_ + d];
  }
}

void PanelCholesky::scatter(const Panel& panel, Index blocks, double* x) const {
  for (Index at = 0; at < blocks; ++at) {
    for (int d = 0; d < block_; ++d) x[panel.rows[at] * block_ + d] = gathered_[at * block_ + d];
  }
}

void PanelCholesky::solve_forward(double* x) {
  for (const Panel& panel : panels_) {
    gather(panel, x);
    kernels_.solve_forward(view(panel), gathered_.data());
    scatter(panel, std::ssize(panel.rows), x);
  }
}

void PanelCholesky::solve_backward(double* x) {
  for (auto panel = panels_.rbegin(); panel != panels_.rend(); ++panel) {
    gather(*panel, x);
    kernels_.solve_backward(view(*panel), gathered_.data());
    scatter(*panel, panel->width, x);
  }
}

}  // namespace malfatti
