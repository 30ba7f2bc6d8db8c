#include <Stratimikos_DefaultLinearSolverBuilder.hpp>

void use_stratimikos(Stratimikos::DefaultLinearSolverBuilder& builder) {
  skinnyqr::register_with_stratimikos(builder);
}
