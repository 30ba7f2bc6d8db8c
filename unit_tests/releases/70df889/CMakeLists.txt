# Programs written against the release 70df889, with all that its manual offered. They must keep
# working unchanged. To try them on an install, configure this folder with CMAKE_PREFIX_PATH.
cmake_minimum_required(VERSION 3.21)
project(release_70df889 CXX)
include(../programs.cmake)
