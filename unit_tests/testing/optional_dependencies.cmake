# Looks for a Fortran compiler, Stratimikos and Ifpack2, which only tests and examples need. A test whose
# dependency is missing is added by skinnyqr_skipped_test, and reports why it was skipped.

function(skinnyqr_skipped_test name reason)
  add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} -E echo "SKIPPED: ${reason}")
  set_tests_properties(${name} PROPERTIES SKIP_REGULAR_EXPRESSION SKIPPED ${ARGN})
endfunction()

# Defines the target fortran_module, if there is a Fortran compiler.
if(SKINNYQR_ENABLE_C)
  include(CheckLanguage)
  if(NOT CMAKE_Fortran_COMPILER)
    unset(CMAKE_Fortran_COMPILER CACHE) # one may have been installed since the last search
  endif()
  check_language(Fortran)
  if(CMAKE_Fortran_COMPILER)
    enable_language(Fortran)
    add_library(fortran_module STATIC ${skinnyqr_FORTRAN_MODULE})
    target_link_libraries(fortran_module PUBLIC skinnyqr::c)
    target_include_directories(fortran_module INTERFACE ${PROJECT_BINARY_DIR})
    set_target_properties(fortran_module PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  endif()
endif()

# Defines the target stratimikos_libraries, which includes Ifpack2's preconditioners, if Trilinos has both.
if(SKINNYQR_ENABLE_TRILINOS)
  foreach(package IN ITEMS Stratimikos Ifpack2)
    find_package(${package} QUIET NO_DEFAULT_PATH PATHS "${SKINNYQR_TRILINOS_PACKAGES}/${package}")
  endforeach()
  if(Stratimikos_FOUND AND Ifpack2_FOUND)
    add_library(stratimikos_libraries INTERFACE IMPORTED)
    target_link_libraries(stratimikos_libraries INTERFACE skinnyqr::trilinos)
    if(TARGET Stratimikos::all_libs)
      target_link_libraries(stratimikos_libraries INTERFACE Stratimikos::all_libs Ifpack2::all_libs)
    else()
      target_link_libraries(stratimikos_libraries INTERFACE ${Ifpack2_LIBRARIES} ${Stratimikos_LIBRARIES})
    endif()
  endif()
endif()
