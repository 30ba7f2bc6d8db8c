# shellcheck shell=bash
# Formatters, linters, the order of the layers, the links of the manual and the API pages.
source scripts/lib/check.sh
source scripts/lib/linters.sh

get_linters
run_quick_linters
scripts/api-docs
get_default_kokkos
configure lint -DSKINNYQR_NATIVE=OFF # so that the findings do not depend on the CPU
(unset Kokkos_ROOT && configure lint-trilinos -DSKINNYQR_ENABLE_TRILINOS=ON)
python3 scripts/tidy.py "$cache/tidy" build/lint build/lint-trilinos
