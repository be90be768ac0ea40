#include "malfatti/model/model.hpp"

#include <cstdint>
#include <memory>

#include "bindings/balls.hpp"
#include "bindings/bindings.hpp"
#include "bindings/recycler.hpp"

namespace malfatti::bindings {
namespace {

using Doubles = Array<double>;

Eigen::VectorXd to_eigen(const py::object& values) {
  const Doubles array(values);
  return Eigen::Map<const Eigen::VectorXd>(array.data(), array.size());
}

std::vector<model::ConstraintRun> to_runs(const py::object& rows) {
  const Array<std::int64_t> array(rows);
  const auto table = array.unchecked<2>();
  std::vector<model::ConstraintRun> runs;
  runs.reserve(table.shape(0));
  for (Index i = 0; i < table.shape(0); ++i)
    runs.push_back({table(i, 0), table(i, 1), table(i, 2)});
  return runs;
}

// Reads a Python Formulation.
model::Formulation to_formulation(const py::object& source) {
  model::Formulation form;
  form.k = source.attr("k").cast<Index>();
  form.walls = source.attr("walls").attr("compiled").cast<std::shared_ptr<WallSet>>();
  form.norms = to_vector(Doubles(source.attr("walls").attr("planes").attr("norms")));
  form.spacing = source.attr("spacing").cast<double>();
  form.margin = source.attr("margin").cast<double>();
  if (!source.attr("ratios").is_none()) form.ratios = to_eigen(source.attr("ratios"));
  form.weights = to_eigen(source.attr("weights"));
  form.unit = source.attr("unit").cast<double>();
  form.power = source.attr("power").cast<int>();
  form.wall_runs = to_runs(source.attr("wall_runs"));
  form.pair_runs = to_runs(source.attr("pair_runs"));
  const Doubles shifts(source.attr("pair_shifts"));
  form.shifts = Balls(form.walls->planes.dim(), 1);
  for (Index run = 0; run < shifts.shape(0) && shifts.size() > 0; ++run) {
    form.pair_runs.at(run).shift = form.shifts.size();
    form.shifts.add(shifts.data(run), 0);
  }
  const Array<std::int64_t> variables(source.attr("bound_variables"));
  const Doubles signs(source.attr("bound_signs"));
  const Doubles limits(source.attr("bound_limits"));
  for (Index i = 0; i < variables.size(); ++i) {
    form.bounds.push_back({variables.at(i), signs.at(i), limits.at(i)});
  }
  return form;
}

// (data, indices, indptr) as views that keep the matrix alive.
py::tuple to_csr(model::Sparse matrix) {
  auto* kept = new model::Sparse;
  const py::capsule owner(kept, [](void* pointer) { delete static_cast<model::Sparse*>(pointer); });
  kept->swap(matrix);
  return py::make_tuple(Doubles(kept->nonZeros(), kept->valuePtr(), owner),
                        Array<int>(kept->nonZeros(), kept->innerIndexPtr(), owner),
                        Array<int>(kept->rows() + 1, kept->outerIndexPtr(), owner));
}

// malfatti.Model has checked the lengths of the arguments.
class PythonModel {
 public:
  explicit PythonModel(const py::object& formulation) : model_(to_formulation(formulation)) {}

  [[nodiscard]] double objective(const Doubles& y) const {
    return without_gil([&] { return model_.objective(y.data()); });
  }

  [[nodiscard]] Doubles gradient(const Doubles& y) const {
    Doubles out(model_.variable_count());
    without_gil([&] { model_.gradient(y.data(), out.mutable_data()); });
    return out;
  }

  Doubles constraints(const Doubles& y) {
    Doubles out = constraints_.take();
    without_gil([&] { model_.constraints(y.data(), out.mutable_data()); });
    return out;
  }

  py::tuple jacobian(const Doubles& y) {
    Doubles values = values_.take();
    Array<int> columns = columns_.take();
    Array<int> starts = starts_.take();
    const model::CsrBuffers out{values.mutable_data(), columns.mutable_data(),
                                starts.mutable_data()};
    without_gil([&] { model_.jacobian(y.data(), out); });
    return py::make_tuple(values, columns, starts);
  }

  Doubles kkt_residual(const Doubles& y, const Doubles& multipliers) {
    Doubles out = residuals_.take();
    without_gil([&] { model_.kkt_residual(y.data(), multipliers.data(), out.mutable_data()); });
    return out;
  }

  [[nodiscard]] py::tuple hessian(const Doubles& y, const Doubles& multipliers) const {
    return to_csr(without_gil([&] { return model_.hessian(y.data(), multipliers.data()); }));
  }

  [[nodiscard]] py::tuple kkt_jacobian(const Doubles& y, const Doubles& multipliers) const {
    return to_csr(without_gil([&] { return model_.kkt_jacobian(y.data(), multipliers.data()); }));
  }

 private:
  model::Model model_;
  Recycler<double> constraints_{model_.constraint_count()};
  Recycler<double> residuals_{model_.variable_count() + model_.constraint_count()};
  Recycler<double> values_{model_.jacobian_entries()};
  Recycler<int> columns_{model_.jacobian_entries()};
  Recycler<int> starts_{model_.constraint_count() + 1};
};

}  // namespace

void bind_model(py::module_& module) {
  py::class_<PythonModel>(module, "Model")
      .def(py::init<const py::object&>())
      .def("objective", &PythonModel::objective)
      .def("gradient", &PythonModel::gradient)
      .def("constraints", &PythonModel::constraints)
      .def("jacobian", &PythonModel::jacobian)
      .def("kkt_residual", &PythonModel::kkt_residual)
      .def("hessian", &PythonModel::hessian)
      .def("kkt_jacobian", &PythonModel::kkt_jacobian);
}

}  // namespace malfatti::bindings
