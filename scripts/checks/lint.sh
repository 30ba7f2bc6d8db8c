# shellcheck shell=bash
# Formatters, linters, the order of the layers and the links of the manual.
source scripts/lib/check.sh
source scripts/lib/linters.sh

get_linters
git ls-files '*.[ch]pp' '*.[ch]' | xargs clang-format --dry-run --Werror
git grep -lE '^(#!/usr/bin/env bash|# shellcheck shell)' | xargs shellcheck -x
"$cache/lint/bin/ruff" check scripts unit_tests perf_tests python
"$cache/lint/bin/mypy" --strict --ignore-missing-imports scripts
"$cache/lint/bin/mypy" --strict python/skinnyqr
python3 scripts/layers.py
python3 scripts/links.py
get_default_kokkos
configure lint -DSKINNYQR_NATIVE=OFF # so that the findings do not depend on the CPU
(unset Kokkos_ROOT && configure lint-trilinos -DSKINNYQR_ENABLE_TRILINOS=ON)
python3 scripts/tidy.py "$cache/tidy" build/lint build/lint-trilinos
