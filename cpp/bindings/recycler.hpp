// Output arrays whose memory is used again once Python has let go of them.
//
// The first write to fresh memory faults on every page, which takes several times as long as
// computing a Jacobian. A caller who keeps an array, or any view of it, keeps its memory too.
#pragma once

#include <memory>
#include <utility>

#include "bindings/bindings.hpp"

namespace malfatti::bindings {

// Hands out arrays of one length and holds at most one spare. The GIL guards it.
template <class Scalar>
class Recycler {
 public:
  explicit Recycler(py::ssize_t length) : length_(length) {}

  Array<Scalar> take() {
    if (length_ < kWorthwhileLength) return Array<Scalar>(length_);
    py::object spare = std::move(*spare_);
    auto block =
        spare ? py::reinterpret_steal<Array<Scalar>>(spare.release()) : Array<Scalar>(length_);
    const py::capsule loan(new Loan{block, spare_}, [](void* pointer) {
      const std::unique_ptr<Loan> ended(static_cast<Loan*>(pointer));
      if (const auto home = ended->home.lock()) *home = std::move(ended->block);
    });
    return Array<Scalar>(length_, block.mutable_data(), loan);
  }

 private:
  // The allocator itself reuses smaller blocks.
  static constexpr py::ssize_t kWorthwhileLength = 8192;

  struct Loan {
    py::object block;
    std::weak_ptr<py::object> home;
  };

  py::ssize_t length_;
  std::shared_ptr<py::object> spare_ = std::make_shared<py::object>();
};

}  // namespace malfatti::bindings
