# shellcheck shell=bash disable=SC2154 # debian.sh sets $cache.
# Installs the formatters and linters, and runs those that compile nothing.

get_quick_linters() {
  install_packages clang-format shellcheck python3-matplotlib
  get_python_packages "$cache/lint" ruff mypy numpy
}

# Also installs Doxygen, clang-tidy, and the headers that clang-tidy reads.
get_linters() {
  get_quick_linters
  install_packages doxygen clang-tidy libomp-dev trilinos-all-dev libopenmpi-dev
}

run_quick_linters() {
  git ls-files '*.[ch]pp' '*.[ch]' | xargs clang-format --dry-run --Werror
  git grep -lE '^(#!/usr/bin/env bash|# shellcheck shell)' | xargs shellcheck -x
  "$cache/lint/bin/ruff" check scripts unit_tests perf_tests python
  "$cache/lint/bin/mypy" --strict --ignore-missing-imports scripts
  "$cache/lint/bin/mypy" --strict python/skinnyqr
  python3 scripts/layers.py
  python3 scripts/links.py
}
