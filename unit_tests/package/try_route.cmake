# Builds and runs the outside project in a temporary folder, by the route that ROUTE names.
include(${CMAKE_CURRENT_LIST_DIR}/run.cmake)

execute_process(COMMAND mktemp -d OUTPUT_VARIABLE work OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
file(COPY ${CMAKE_CURRENT_LIST_DIR}/ DESTINATION ${work}/outside)
unset(ENV{Kokkos_ROOT})
set(ENV{CCACHE_BASEDIR} ${work})

if(ROUTE STREQUAL "Installed")
  run(${CMAKE_COMMAND} --install ${BUILD} --prefix ${work}/installed)
  file(RENAME ${work}/installed ${work}/moved)
  set(options -DCMAKE_PREFIX_PATH=${work}/moved -DCMAKE_CXX_FLAGS=-O2)
elseif(ROUTE STREQUAL "FromArchive")
  run(cpack --config ${BUILD}/CPackConfig.cmake -B ${work} -D CPACK_PACKAGE_FILE_NAME=archive)
  file(ARCHIVE_EXTRACT INPUT ${work}/archive.tar.gz DESTINATION ${work})
  set(options -DCMAKE_PREFIX_PATH=${work}/archive)
elseif(ROUTE STREQUAL "Subdirectory")
  file(COPY ${SOURCE}/CMakeLists.txt ${SOURCE}/cmake ${SOURCE}/include ${SOURCE}/src DESTINATION ${work}/outside/skinnyqr)
  set(options -DKokkos_DIR=${KOKKOS} -DCMAKE_CXX_FLAGS=-ffast-math)
elseif(EXISTS ${SOURCE}/.git)
  execute_process(COMMAND git -C ${SOURCE} rev-parse HEAD OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE)
  set(options -DKokkos_DIR=${KOKKOS} -DCMAKE_CXX_FLAGS=-ffast-math
    -DSKINNYQR_GIT_URL=file://${SOURCE} -DSKINNYQR_GIT_TAG=${commit})
else()
  file(REMOVE_RECURSE ${work})
  message("SKIPPED: the sources are not a git checkout")
  return()
endif()

# CI has already built the whole library as users do, so this build saves time by optimizing only some
# kernels.
if(NOT "$ENV{CI}" STREQUAL "" AND ROUTE MATCHES "Subdirectory|FromGit")
  file(WRITE ${work}/quick.cmake [[set(SKINNYQR_UNITY_GROUPS "library;unsampled;light" CACHE STRING "")]])
  list(APPEND options -C ${work}/quick.cmake)
endif()

run(${CMAKE_COMMAND} -S ${work}/outside -B ${work}/build -G ${GENERATOR} ${options}
  -DCMAKE_CXX_COMPILER=${COMPILER} -DCMAKE_CXX_COMPILER_LAUNCHER=${LAUNCHER})
run(${CMAKE_COMMAND} --build ${work}/build -j 2)
run(ctest --test-dir ${work}/build --output-on-failure --no-tests=error)
file(REMOVE_RECURSE ${work})
