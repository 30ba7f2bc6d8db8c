// How the rectangular kernel divides its work.
#pragma once

#include "kernels/tile.hpp"
#include "tuning/panel_shape.hpp"

namespace skinnyqr::impl {

/// The rectangular kernel's Home.
struct InPanels {
  static constexpr int launch_bound(Hardware /*hardware*/) { return resident_panel_lanes; }
};

/// Neighbouring columns of V.
struct Panel {
  int first;
  int count;

  SKINNYQR_INLINE static Panel ending_at(int end, int widest) {
    return {end - smaller(end, widest), smaller(end, widest)};
  }
};

/// One walk over a team's rows, which ends in the products of one panel.
struct Sweep {
  Panel panel;
  bool updates;    // whether it makes Y, from this panel and all before it
  bool with_gram;  // whether Y counts as further columns of the panel
  int part = 0;    // of those products, if the team cannot hold them all
};

}  // namespace skinnyqr::impl
