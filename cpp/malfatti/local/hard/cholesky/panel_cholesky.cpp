#include "malfatti/local/hard/cholesky/panel_cholesky.hpp"

#include "malfatti/support/team.hpp"

namespace malfatti {
namespace {

constexpr Index kPollAbove = 10'000;  // entries of a panel; smaller ones would feel the clock
constexpr int kRowsAtOnce = 288;  // of a product, so that it is still in the cache when it is added
// A whole subtree is one task if it has less than this share of the work, or than this work.
constexpr double kTaskShare = 0.01;
constexpr double kTaskWork = 1e6;

}  // namespace

PanelCholesky::PanelCholesky(const Elimination& elimination,
                             const std::vector<std::vector<int>>& above, int block, bool bordered,
                             const DenseKernels& kernels)
    : kernels_(kernels),
      block_(block),
      size_(std::ssize(above) * block),
      border_(bordered ? size_ + 1 : 0) {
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
  plan_tasks(elimination, panel_of);
}

// Small subtrees need nothing from outside, and come first. Each panel above them is a task.
void PanelCholesky::plan_tasks(const Elimination& elimination, const std::vector<int>& panel_of) {
  const double most = std::max(kTaskShare * elimination.work_by_panels(), kTaskWork);
  std::vector<double> subtree_work(panels_.size());
  std::vector<Task> above;
  for (int p = 0; p < std::ssize(panels_); ++p) {
    const Panel& panel = panels_[p];
    subtree_work[p] += elimination.work(elimination.panels()[p]);
    if (std::ssize(panel.rows) > panel.width)
      subtree_work[panel_of[panel.rows[panel.width]]] += subtree_work[p];
    if (subtree_work[p] > most) {
      above.push_back({p, p + 1});
      continue;
    }
    Task task{p, p + 1};
    for (const Update& update : panel.updates) {
      for (; update.panel < task.first; tasks_.pop_back()) task.first = tasks_.back().first;
    }
    tasks_.push_back(task);
  }
  tasks_.insert(tasks_.end(), above.begin(), above.end());
}

DenseView PanelCholesky::view(const Panel& panel) {
  const Index rows = std::ssize(panel.rows) * block_;
  return {factor_.data() + panel.offset, rows, panel.width * block_, rows};
}

bool PanelCholesky::Progress::wait_for(int panel) const {
  while (!done[panel] && !failed) std::this_thread::yield();
  return !failed;
}

bool PanelCholesky::factorise(const double* values, const int* starts, const Stop& stop) {
  Progress progress{std::vector<std::atomic<bool>>(panels_.size())};
  Team::share(std::ssize(tasks_), [&](Index task) {
    try {
      if (progress.failed || !factorise(tasks_[task], values, starts, progress, stop))
        progress.failed = true;
    } catch (...) {  // Out of memory. The others must not wait for this task for ever.
      progress.failed = true;
      throw;
    }
  });
  return !progress.failed && (border_.empty() || factorise_border(values + starts[size_]));
}

bool PanelCholesky::factorise(Task task, const double* values, const int* starts,
                              Progress& progress, const Stop& stop) {
  Scratch scratch;
  scratch.row_of.resize(size_ / block_);
  for (int p = task.first; p < task.end; ++p) {
    const Panel& panel = panels_[p];
    const DenseView target = view(panel);
    if (target.rows * target.columns > kPollAbove && stop.fired()) return false;
    load(panel, values, starts, scratch);
    for (const Update& update : panel.updates) {
      if (!progress.wait_for(update.panel)) return false;
      apply(update, target, scratch);
    }
    if (!kernels_.factorise(target)) return false;
    progress.done[p] = true;
  }
  return true;
}

void PanelCholesky::load(const Panel& panel, const double* values, const int* starts,
                         Scratch& scratch) {
  std::vector<int>& row_of = scratch.row_of;
  for (int at = 0; at < std::ssize(panel.rows); ++at) row_of[panel.rows[at]] = at * block_;
  const DenseView target = view(panel);
  std::fill_n(target.values, target.rows * target.columns, 0.0);
  for (const auto [earlier, later, slot] : panel.inputs) {
    double* corner = target.values + row_of[earlier] * target.stride + row_of[later];
    for (int r = 0; r < block_; ++r) {
      const double* row = values + starts[later * block_ + r] + slot * block_;
      const int length = earlier == later ? r + 1 : block_;
      for (int c = 0; c < length; ++c) corner[c * target.stride + r] = row[c];
    }
  }
}

void PanelCholesky::find_runs(const Panel& source, int first, int end,
                              const std::vector<int>& row_of, std::vector<Run>& runs) const {
  runs.clear();
  for (int at = first; at < end; ++at) {
    const int to = row_of[source.rows[at]];
    if (runs.empty() || runs.back().to + runs.back().length != to)
      runs.push_back({(at - first) * block_, to, 0});
    runs.back().length += block_;
  }
}

void PanelCholesky::apply(const Update& update, DenseView target, Scratch& scratch) {
  auto& [row_of, across, down, product] = scratch;
  const Panel& source = panels_[update.panel];
  const DenseView whole = view(source);
  const auto rows = [&](Index first, Index end) {
    return DenseView{whole.values + first * block_, (end - first) * block_, whole.columns,
                     whole.stride};
  };
  const DenseView right = rows(update.first, update.end);
  find_runs(source, update.first, update.end, row_of, across);
  const auto last = static_cast<int>(source.rows.size());
  for (int first = update.first, end = 0; first < last; first = end) {
    end = std::min(first + 1 + kRowsAtOnce / block_, last);
    const DenseView left = rows(first, end);
    find_runs(source, first, end, row_of, down);
    if (across.size() == 1 && down.size() == 1) {
      double* corner = target.values + across[0].to * target.stride + down[0].to;
      kernels_.subtract_product(left, right, {corner, left.rows, right.rows, target.stride});
      continue;
    }
    product.assign(left.rows * right.rows, 0.0);
    kernels_.subtract_product(left, right, {product.data(), left.rows, right.rows, left.rows});
    for (const Run& columns : across) {
      for (Index c = 0; c < columns.length; ++c) {
        const double* from = product.data() + (columns.from + c) * left.rows;
        double* to = target.values + (columns.to + c) * target.stride;
        for (const Run& run : down) add_scaled(run.length, 1, from + run.from, to + run.to);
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
