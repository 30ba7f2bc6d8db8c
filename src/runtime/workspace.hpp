// Allocates the small matrices of one call from its plan's arenas, and releases them when the call
// ends. Tasks and methods use it through ActiveCall.
#pragma once

#include "runtime/context.hpp"

namespace skinnyqr::impl {

template <class Scalar>
class Workspace;

/// A scope guard that releases all the workspace for small matrices taken during its lifetime.
class Step {
 public:
  template <class Scalar>
  explicit Step(Context<Scalar>& context)
      : host_(context.host_arena), pinned_(context.pinned_arena), device_(context.device_arena) {}
  template <class Scalar>
  explicit Step(const Workspace<Scalar>& workspace) : Step(workspace.context()) {}

 private:
  Arena::Scope host_;
  Arena::Scope pinned_;
  Arena::Scope device_;
};

template <class T>
MatrixRef<T> row_major(Arena& arena, Index rows, Index cols, bool on_host) {
  return {arena.take<T>(rows * cols), rows, cols, cols, 1, on_host};
}

template <class Scalar>
class Workspace {
 public:
  explicit Workspace(Context<Scalar>& context) : context_(context), whole_call_(context) {}

  Context<Scalar>& context() const { return context_; }
  Arena& arena() const { return context_.host_arena; }
  bool on_host() const { return context_.limits.hardware == Hardware::host; }

  MatrixRef<Scalar> zeros(Index rows, Index cols) const {
    return arena().template zeros<Scalar>(rows, cols);
  }
  Real<Scalar>* reals(Index count) const {
    return arena().template zeros<Real<Scalar>>(count, 1).data;
  }
  /// Returns an uninitialized, row-major matrix in the execution space's memory.
  MatrixRef<Scalar> device_matrix(Index rows, Index cols) const {
    return row_major<Scalar>(context_.device_arena, rows, cols, on_host());
  }

  /// Grows the arenas in advance for a call with `columns` columns and a basis of `basis` columns.
  /// This sets no limit: a call that needs more still gets it.
  void reserve(Index columns, Index basis) const {
    const Index n = columns + 1;  // allows for an intercept's column of ones
    const std::size_t square = n * (n + 16) * sizeof(Scalar);
    // A Krylov basis widens with each call. Rounding up lets the workspace grow only seldom.
    Index rounded = basis > 0 ? 64 : 0;
    while (rounded < basis) rounded *= 2;
    const std::size_t projections = rounded * n * sizeof(Scalar);
    context_.host_arena.reserve(24 * square + 12 * projections);
    context_.device_arena.reserve(12 * square + 8 * projections);
    if (!on_host()) context_.pinned_arena.reserve(6 * square + 3 * projections);
  }

 private:
  Context<Scalar>& context_;
  Step whole_call_;
};

}  // namespace skinnyqr::impl
