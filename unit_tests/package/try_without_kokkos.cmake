# Installs the library, moves it, and uses it from C and Fortran by CMake and by pkg-config, without finding
# Kokkos.
include(${CMAKE_CURRENT_LIST_DIR}/run.cmake)

function(ask_pkg_config variable)
  execute_process(COMMAND ${PKG_CONFIG} ${ARGN} OUTPUT_VARIABLE words COMMAND_ERROR_IS_FATAL ANY)
  separate_arguments(words NATIVE_COMMAND "${words}")
  set(${variable} ${words} PARENT_SCOPE)
endfunction()

execute_process(COMMAND mktemp -d OUTPUT_VARIABLE work OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
run(${CMAKE_COMMAND} --install ${BUILD} --prefix ${work}/installed)
file(RENAME ${work}/installed ${work}/moved)
set(libraries ${work}/moved/${LIBDIR})
set(c_call ${CMAKE_CURRENT_LIST_DIR}/c_call.c)
set(fortran_call ${CMAKE_CURRENT_LIST_DIR}/fortran_call.f90)

file(GET_RUNTIME_DEPENDENCIES LIBRARIES ${libraries}/libskinnyqr_c.so RESOLVED_DEPENDENCIES_VAR needed
  UNRESOLVED_DEPENDENCIES_VAR unresolved PRE_EXCLUDE_REGEXES "trilinos|kokkos") # these may depend on MPI
if("${needed};${unresolved}" MATCHES "lib(open_)?mpi")
  message(FATAL_ERROR "libskinnyqr_c depends on MPI: ${needed}")
endif()

file(WRITE ${work}/CMakeLists.txt "cmake_minimum_required(VERSION 3.21)
project(app C)
add_executable(app ${c_call})
include(${BLOCKS}/linking_c.inc)
if(\"${FORTRAN_COMPILER}\" MATCHES /)
  enable_language(Fortran)
  add_executable(fortran_app \${skinnyqr_FORTRAN_MODULE} ${fortran_call})
  target_link_libraries(fortran_app PRIVATE skinnyqr::c)
endif()
")
run(${CMAKE_COMMAND} -S ${work} -B ${work}/build -G ${GENERATOR} -DCMAKE_PREFIX_PATH=${work}/moved
  -DCMAKE_DISABLE_FIND_PACKAGE_Kokkos=ON -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON --no-warn-unused-cli)
run(${CMAKE_COMMAND} --build ${work}/build)
run(${work}/build/app)
if(FORTRAN_COMPILER)
  run(${work}/build/fortran_app)
endif()

# A program that was linked to the first release asks the loader for that release's soname. Link one to a stub
# with that soname. The stub's functions would make it fail, so success shows that the real library was
# loaded.
file(WRITE ${work}/stand_in.c "int skinnyqr_dfactor(void) { return -1; }\nvoid skinnyqr_version(void) {}\n")
run(${C_COMPILER} -shared -fPIC -Wl,-soname,libskinnyqr_c.so.0.1 ${work}/stand_in.c -o ${work}/stand_in.so)
run(${C_COMPILER} ${c_call} -I${work}/moved/include ${work}/stand_in.so -Wl,-rpath,${libraries}
  -o ${work}/linked_long_ago)
run(${work}/linked_long_ago)

if(PKG_CONFIG)
  set(ENV{PKG_CONFIG_PATH} ${libraries}/pkgconfig)
  ask_pkg_config(flags --cflags --libs skinnyqr)
  run(${C_COMPILER} ${c_call} ${flags} -Wl,-rpath,${libraries} -o ${work}/by_pkg_config)
  run(${work}/by_pkg_config)
  ask_pkg_config(module --variable=fortran_module skinnyqr)
  run(${CMAKE_COMMAND} -E compare_files ${module} ${BUILD}/skinnyqr.f90)
  if(MPI_COMPILER)
    ask_pkg_config(flags --cflags --libs skinnyqr-mpi)
    run(${MPI_COMPILER} ${CMAKE_CURRENT_LIST_DIR}/../adaptors/mpi/c_test.c -I${BLOCKS} ${flags} -lm
      -o ${work}/with_mpi)
  endif()
else()
  message("SKIPPED: pkg-config is not installed")
endif()
file(REMOVE_RECURSE ${work})
