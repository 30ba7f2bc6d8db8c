# shellcheck shell=bash
# Formatters, linters, the order of the layers and the links of the manual.
source scripts/lib/check.sh

install_packages clang-format clang-tidy libomp-dev shellcheck python3-venv python3-matplotlib \
  trilinos-all-dev libopenmpi-dev
git ls-files '*.[ch]pp' '*.[ch]' | xargs clang-format --dry-run --Werror
git grep -lE '^(#!/usr/bin/env bash|# shellcheck shell)' | xargs shellcheck -x
if [[ ! -e $cache/lint/bin/mypy ]]; then
  /usr/bin/python3 -m venv "$cache/lint"
  quietly "$cache/lint.log" "$cache/lint/bin/pip" install ruff mypy
fi
"$cache/lint/bin/ruff" check --line-length 100 scripts unit_tests
"$cache/lint/bin/mypy" --strict --ignore-missing-imports scripts
python3 scripts/layers.py
python3 scripts/links.py
get_default_kokkos
configure lint -DSKINNYQR_NATIVE=OFF # so that the findings do not depend on the CPU
(unset Kokkos_ROOT && configure lint-trilinos -DSKINNYQR_ENABLE_TRILINOS=ON)
python3 scripts/tidy.py "$cache/tidy" build/lint build/lint-trilinos
