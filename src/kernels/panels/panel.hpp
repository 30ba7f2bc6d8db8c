// How RectangularKernel divides its work, on CPUs and GPUs. It computes Y = (X - V C) / R and the
// products [V Y]^H Y, and reads the basis V one panel of columns at a time.
#pragma once

#include "kernels/tile.hpp"
#include "tuning/panel_shape.hpp"

namespace skinnyqr::impl {

/// The rectangular kernel's Home: the tag type that says where a kernel keeps its tile.
struct InPanels {
  static constexpr int launch_bound(Hardware /*hardware*/) { return resident_panel_lanes; }
};

/// A range of adjacent columns of V.
struct Panel {
  int first;
  int count;

  SKINNYQR_INLINE static Panel ending_at(int end, int widest) {
    return {end - smaller(end, widest), smaller(end, widest)};
  }
};

/// One loop over all of a team's tiles, which yields the products of one panel with Y.
struct PanelLoop {
  Panel panel;
  bool updates;    // whether the loop computes Y, from this panel and all before it
  bool with_gram;  // whether the products include Y^H Y
  int part = 0;    // which part of the products, if a GPU team cannot hold them all at once
};

}  // namespace skinnyqr::impl
