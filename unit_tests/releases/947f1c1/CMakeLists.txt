# Programs written against the release 947f1c1, with all that its manual added to the one before.
# They must keep working unchanged. To try them on an install, configure this folder with
# CMAKE_PREFIX_PATH.
cmake_minimum_required(VERSION 3.21)
project(release_947f1c1 CXX)
include(../programs.cmake)
