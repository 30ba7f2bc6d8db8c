# shellcheck shell=bash
# What to run before each commit: the linters that compile nothing, and the unit tests.
source scripts/lib/check.sh
source scripts/lib/linters.sh

get_quick_linters
run_quick_linters
configure_default
build default unit_tests
run_tests default -L unit "${quick[@]}"
