#include "multivectors.hpp"

template class skinnyqr::TpetraAccumulator<double>;

void use_tpetra_accumulator(const MV& x, const Tpetra::Vector<double>& weights, Dense& r,
                            std::vector<double>& v) {
  skinnyqr::TpetraAccumulator<double> rows(x.getMap()->getComm(), 1);
  (void)rows.append(x);
  (void)rows.append(x, x, {}, weights);
  (void)rows.restore(r, 1, v);
  (void)rows.factor(r, {}, v);
  (void)rows.svd(v, r, {}, v);
  (void)rows.least_squares(r, v, {}, r, r);
}
