// Inner parts of the core, bound only so that tests/core can reach them.
#include "bindings/balls.hpp"
#include "bindings/bindings.hpp"
#include "malfatti/local/hard/newton_system.hpp"
#include "malfatti/local/soft/springs.hpp"
#include "malfatti/room/holes.hpp"
#include "malfatti/search/arrangements/seam.hpp"
#include "malfatti/search/moves/crossover.hpp"
#include "malfatti/search/moves/fusion.hpp"
#include "malfatti/search/moves/heat.hpp"
#include "malfatti/search/moves/relocate.hpp"
#include "malfatti/search/moves/shake.hpp"
#include "malfatti/search/moves/slide.hpp"
#include "malfatti/search/moves/swap.hpp"
#include "malfatti/search/moves/temper.hpp"
#include "malfatti/search/starts/lattice_start.hpp"
#include "malfatti/search/starts/random_start.hpp"
#include "malfatti/support/team.hpp"

namespace malfatti::bindings {
namespace {

void require(bool shapes_match) {
  if (!shapes_match) throw py::value_error("the shapes of the arguments do not match");
}

// The energy, its gradient, and the length that a shift of 1 stands for. Shifts and gradient have
// a row (radius, centre) for each ball.
py::tuple probe_springs(const Problem& problem, const Array<double>& centers,
                        const Array<double>& radii, const Array<float>& shifts, double softness,
                        Index pinned) {
  const Balls balls = to_balls(centers, radii);
  const Index k = balls.size();
  const Index width = balls.dim + 1;
  require(balls.dim == problem.dim() && k == problem.size() && shifts.size() == k * width &&
          0 <= pinned && pinned < k);
  Springs springs;
  springs.reset(problem, balls, softness, pinned);
  Floats padded(springs.size());
  for (Index i = 0; i < k; ++i)
    std::copy_n(shifts.data() + i * width, width, &padded[i * springs.stride()]);
  Floats unknowns = padded;
  if (problem.tied()) springs.tie().pack(padded, unknowns);
  Floats slopes;
  const Energy energy = springs.evaluate(unknowns, slopes);
  const Floats& gradient = springs.shifts_for(slopes);
  Array<double> rows({k, width});
  for (Index i = 0; i < k; ++i)
    std::copy_n(&gradient[i * springs.stride()], width, rows.mutable_data(i));
  return py::make_tuple(energy.total, rows, springs.unit());
}

// The centre and radius of the hole around `start`, and the directions to what it touches.
py::tuple probe_hole(const Walls& walls, const Array<double>& centers, const Array<double>& radii,
                     const Array<double>& start, double guess, double cap) {
  const BallIndex obstacles(to_balls(centers, radii), walls.periods());
  require(obstacles.balls().dim == walls.dim() && start.size() == walls.dim());
  HoleFinder finder(walls, obstacles);
  Point x = to_vector(start);
  const double radius = finder.inflate(x.data(), guess, cap);
  return py::make_tuple(to_array(x), radius,
                        to_array(finder.contact_directions()).reshape({-1, walls.dim()}));
}

py::tuple probe_chord(const Walls& walls, const Array<double>& point,
                      const Array<double>& direction, double margin) {
  require(point.size() == walls.dim() && direction.size() == walls.dim());
  const auto [back, ahead] = walls.chord(point.data(), direction.data(), margin);
  return py::make_tuple(back, ahead);
}

// The centres that are kept, and the number of newcomers.
py::tuple probe_fusion(const Walls& walls, const Array<double>& host, const Array<double>& donor,
                       const Array<double>& radii, double give) {
  const Balls own = to_balls(host, radii);
  const Balls other = to_balls(donor, radii);
  require(own.dim == walls.dim() && other.dim == walls.dim());
  const Fused fused = fuse(walls, own, other, give);
  return py::make_tuple(centers_of(fused.balls), fused.newcomers);
}

// What one start or move makes of these balls, before they settle. A crossover has them as its
// only parent. Returns None if the operator made nothing.
py::object probe_operator(const Problem& problem, const std::string& name,
                          const Array<double>& centers, const Array<double>& radii,
                          std::uint64_t seed) {
  using enum Operator;
  const Balls given = to_balls(centers, radii);
  require(given.dim == problem.dim() && given.size() == problem.size());
  const Group symmetries = find_symmetries(*problem.walls);
  const OperatorSet operators(problem, {});
  const Stop stop;
  Workspace work{problem, symmetries, operators, stop};
  work.random = Random(seed);
  work.best = {std::make_shared<Solution>(Solution{.balls = given, .contacts = {}})};
  Balls balls = given;
  const Movable movable{problem, balls, work.random};
  const Operator op = operator_named(name);
  if (op == kRandom) balls = random_start(problem, work.random);
  if (op == kLattice) balls = lattice_start(work);
  if (op == kRelocate) relocate(movable);
  if (op == kShake) shake(movable);
  if (op == kSlide) slide(movable);
  if (op == kSwap) swap_places(movable);
  if (op == kHeat) Heat().apply(work, problem, balls, kLoose);
  if (op == kTemper) temper(work, balls);
  if (op == kCrossover || op == kFusion) {
    std::optional<Balls> child =
        (op == kFusion ? fusion : crossover)(work, given, Archive(symmetries));
    if (!child) return py::none();
    balls = std::move(*child);
  }
  return py::make_tuple(centers_of(balls), to_array(balls.radii));
}

// Copies the blocks of a symmetric matrix, whose unknowns are in the order of the balls.
void fill_system(NewtonSystem& system, const Array<double>& matrix, Index balls, int block,
                 const std::vector<Link>& pairs) {
  const auto copy = [&](NewtonSystem::Block to, Index i, Index j) {
    if (system.first_unknown(i) > system.first_unknown(j)) std::swap(i, j);
    for (int c = 0; c < block; ++c)
      std::copy_n(matrix.data(j * block + c, i * block), i == j ? c + 1 : block, to.column(c));
  };
  for (Index i = 0; i < balls; ++i) copy(system.ball_block(i), i, i);
  for (Index at = 0; at < std::ssize(pairs); ++at)
    copy(system.pair_block(at), pairs[at].ball, pairs[at].other);
  const Index last = balls * block;
  if (last == system.size()) return;
  for (Index i = 0; i < balls; ++i)
    std::copy_n(matrix.data(last, i * block), block,
                system.last_column() + system.first_unknown(i));
  system.last_column()[last] = matrix.at(last, last);
}

// Solves with a matrix that has a block for each ball and each overlap, and perhaps one more row.
// Returns the solution, or None if the factorisation fails, and the work.
py::tuple probe_newton_system(const Array<double>& centers, const Array<double>& radii,
                              const Array<double>& matrix, const Array<double>& right, int block,
                              Index kernels, Index workers, double seconds) {
  const Balls balls = to_balls(centers, radii);
  std::vector<Pair> overlaps;
  find_pairs(balls, Periods(), overlaps);
  const std::vector<Link> pairs = links_of(overlaps);
  NewtonSystem system(balls, block, right.size() > balls.size() * block, pairs, Stop());
  require(right.size() == system.size() && matrix.ndim() == 2 && matrix.shape(0) == right.size() &&
          matrix.shape(1) == right.size());
  system.lay_out(*dense_kernels().at(kernels));
  system.clear();
  fill_system(system, matrix, balls.size(), block, pairs);
  const Team team(workers);
  if (!system.factorise(Stop(seconds))) return py::make_tuple(py::none(), system.work());
  std::vector<double> x = to_vector(right);
  std::vector<double> ordered = x;
  for (Index i = 0; i < balls.size(); ++i)
    std::copy_n(&x[i * block], block, &ordered[system.first_unknown(i)]);
  system.solve(ordered);
  x.back() = ordered.back();
  for (Index i = 0; i < balls.size(); ++i)
    std::copy_n(&ordered[system.first_unknown(i)], block, &x[i * block]);
  return py::make_tuple(to_array(x), system.work());
}

}  // namespace

void bind_probes(py::module_& module) {
  module.def("probe_springs", &probe_springs, py::arg("problem"), py::arg("centers"),
             py::arg("radii"), py::arg("shifts"), py::kw_only(), py::arg("softness"),
             py::arg("pinned") = 0);
  module.def("probe_hole", &probe_hole, py::arg("walls"), py::arg("centers"), py::arg("radii"),
             py::arg("start"), py::kw_only(), py::arg("guess"), py::arg("cap") = kInfinity);
  module.def("probe_newton_system", &probe_newton_system, py::arg("centers"), py::arg("radii"),
             py::arg("matrix"), py::arg("right"), py::kw_only(), py::arg("block"),
             py::arg("kernels") = 0, py::arg("workers") = 1, py::arg("seconds") = kInfinity);
  module.def("probe_operator", &probe_operator);
  module.def("probe_kernel_count", [] { return dense_kernels().size(); });
  module.def("probe_fusion", &probe_fusion, py::arg("walls"), py::arg("host"), py::arg("donor"),
             py::arg("radii"), py::kw_only(), py::arg("give"));
  module.def("probe_chord", &probe_chord, py::arg("walls"), py::arg("point"), py::arg("direction"),
             py::kw_only(), py::arg("margin") = 0.0);
}

}  // namespace malfatti::bindings
