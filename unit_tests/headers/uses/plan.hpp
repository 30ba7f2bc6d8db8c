#include "views.hpp"

skinnyqr::Plan<double> use_plan(const Space& space) { return skinnyqr::Plan<double>(space); }
