#include "bindings/bindings.hpp"

PYBIND11_MODULE(_core, module) {
  module.doc() = "The compiled core of malfatti. Private: use the names in malfatti itself.";
  malfatti::bindings::bind_geometry(module);
  malfatti::bindings::bind_walls(module);
  malfatti::bindings::bind_model(module);
  malfatti::bindings::bind_local(module);
  malfatti::bindings::bind_search(module);
  malfatti::bindings::bind_dynamics(module);
  malfatti::bindings::bind_fitting(module);
  malfatti::bindings::bind_proof(module);
  malfatti::bindings::bind_probes(module);
}
