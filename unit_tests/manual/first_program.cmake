# Installs the library, and builds the README's program by the manual's lines of CMake.
include(${CMAKE_CURRENT_LIST_DIR}/../package/run.cmake)

set(work ${BLOCKS}/first_program)
file(REMOVE_RECURSE ${work})
configure_file(${BLOCKS}/first_program.inc ${work}/app.cpp COPYONLY)
file(WRITE ${work}/CMakeLists.txt "cmake_minimum_required(VERSION 3.21)
project(app CXX)
add_executable(app app.cpp)
include(${BLOCKS}/linking.inc)
")
run(${CMAKE_COMMAND} --install ${BUILD} --prefix ${work}/installed)
run(${CMAKE_COMMAND} -S ${work} -B ${work}/build -G ${GENERATOR} -DCMAKE_CXX_COMPILER=${COMPILER}
  -DCMAKE_PREFIX_PATH=${work}/installed)
run(${CMAKE_COMMAND} --build ${work}/build)
run(${work}/build/app)
