# shellcheck shell=bash disable=SC2154 # debian.sh sets $cache.
# The formatters and linters, and the headers that they read.

get_linters() {
  install_packages clang-format clang-tidy libomp-dev shellcheck python3-matplotlib \
    trilinos-all-dev libopenmpi-dev
  get_python_packages "$cache/lint" ruff mypy numpy
}
