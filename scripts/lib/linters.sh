# shellcheck shell=bash disable=SC2154 # debian.sh sets $cache.
# The formatters and linters, and the headers that they read.

get_linters() {
  install_packages clang-format clang-tidy libomp-dev shellcheck python3-matplotlib \
    trilinos-all-dev libopenmpi-dev
  [[ -e $cache/lint/bin/mypy ]] && return
  make_python_environment "$cache/lint"
  quietly "$cache/lint.log" "$cache/lint/bin/pip" install ruff mypy
}
