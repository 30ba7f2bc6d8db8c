# Writes each block of code in the manual to NAME.inc, where NAME follows the fence's language. A
# test must include it.
file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${pages})

file(GLOB_RECURSE tests ../*.c ../*.cpp ../*.cmake)
foreach(test IN LISTS tests)
  file(STRINGS ${test} lines REGEX "[.]inc")
  string(APPEND mentions "${lines}")
endforeach()

foreach(page IN LISTS pages)
  file(READ ${page} rest)
  while(rest MATCHES "\n```(cpp|cmake|c) ?([a-z_]*)\n([^`]*)```(.*)")
    set(name "${CMAKE_MATCH_2}")
    set(code "${CMAKE_MATCH_3}")
    set(rest "${CMAKE_MATCH_4}")
    if(name STREQUAL "" OR NOT mentions MATCHES "[\"/]${name}[.]inc")
      message(FATAL_ERROR "${page} has a block of code that no test includes:\n${code}")
    endif()
    file(CONFIGURE OUTPUT ${name}.inc CONTENT "@code@" @ONLY)
  endwhile()
endforeach()

add_library(manual INTERFACE)
target_include_directories(manual INTERFACE ${CMAKE_CURRENT_BINARY_DIR})

if(SKINNYQR_LANGUAGE STREQUAL "CXX") # otherwise a user must mark the source as CUDA or HIP
  add_test(NAME Package.AsInTheManual COMMAND ${CMAKE_COMMAND} -DBUILD=${PROJECT_BINARY_DIR}
    -DBLOCKS=${CMAKE_CURRENT_BINARY_DIR} -DGENERATOR=${CMAKE_GENERATOR} -DCOMPILER=${CMAKE_CXX_COMPILER}
    -P ${CMAKE_CURRENT_SOURCE_DIR}/first_program.cmake)
endif()
