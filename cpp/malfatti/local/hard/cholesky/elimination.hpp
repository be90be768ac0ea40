// What an order of elimination makes of the Cholesky factor, and what that costs.
#pragma once

#include <vector>

#include "malfatti/local/hard/cholesky/ball_graph.hpp"

namespace malfatti {

// Work is counted in multiplications of scalar sparse code, which take about a nanosecond each.
// Everything here is by place in the order, and counts blocks of `block` unknowns.
class Elimination {
 public:
  // The places from `first` to before `end`, whose columns are stored and worked on as one dense
  // matrix, with `below` more rows.
  struct Panel {
    int first;
    int end;
    int below;
  };

  Elimination(const BallGraph& graph, const std::vector<int>& order, int block);

  // Renumbers so that each subtree is one run, at no change in fill, and joins runs into panels.
  void form_panels();

  [[nodiscard]] const std::vector<int>& places() const { return places_; }
  [[nodiscard]] const std::vector<Panel>& panels() const { return panels_; }
  // The first later place that this one is coupled to in the factor, or the number of places.
  [[nodiscard]] int parent(int place) const { return parents_[place]; }

  [[nodiscard]] double work(const Panel& panel) const;
  [[nodiscard]] double work_by_columns() const;
  [[nodiscard]] double work_by_panels() const;

 private:
  void put_in_postorder();
  void add_panel(Panel panel);

  int block_;
  std::vector<int> places_;  // of each ball
  std::vector<int> parents_;
  std::vector<int> counts_;  // of the blocks below the diagonal
  std::vector<Panel> panels_;
};

}  // namespace malfatti
