// Times one version of the library for scripts/compare. For each line of input, "contender m n kind
// bytes/s flop/s", prints the seconds of one call and the fraction of that roofline that it
// reaches.
#include <iostream>
#include <map>

#include "../contenders.hpp"

using namespace skinnyqr::perf;

int main(int argc, char** argv) try {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  const std::map<std::string, Kind> kinds{{"plain", Kind::plain},
                                          {"by_rows", Kind::by_rows},
                                          {"power_of_two", Kind::power_of_two_stride},
                                          {"beside_basis", Kind::beside_basis},
                                          {"half_in_basis", Kind::half_in_basis},
                                          {"mostly_in_basis", Kind::mostly_in_basis}};
  std::map<std::string, Contender> contenders;
  for (const Contender& contender : library_calls()) contenders.emplace(contender.name, contender);

  Roofline roofline;
  std::optional<Problem> problem;
  std::string name, kind, last_name, last_kind;
  Index m = 0;
  for (int n = 0;
       std::cin >> name >> m >> n >> kind >> roofline.bytes_per_second >> roofline.flops_per_second;
       last_name = name, last_kind = kind) {
    if (contenders.count(name) == 0) throw std::invalid_argument("no contender is named " + name);
    if (kinds.count(kind) == 0) throw std::invalid_argument("no kind of matrix is named " + kind);
    const Contender& contender = contenders.at(name);
    const bool same = problem && problem->m() == m && problem->n() == n && kind == last_kind;
    if (!same) problem.emplace(m, n, has_basis(kinds.at(kind)) ? 1 : 1e6, kinds.at(kind));
    if (!same || name != last_name) contender.run(*problem);
    const double seconds = contender.run(*problem).seconds;
    const double bound =
        contender.passes ? roofline.seconds(contender.passes(n), double(m * n)) : 0;
    std::cout << seconds << ' ' << bound / seconds << '\n' << std::flush;
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
