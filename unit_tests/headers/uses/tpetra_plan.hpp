template class skinnyqr::TpetraPlan<double>;
