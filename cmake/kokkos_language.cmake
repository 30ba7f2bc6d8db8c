# A Kokkos built with Kokkos_ENABLE_COMPILE_AS_CMAKE_LANGUAGE gives its flags only to sources that
# are marked as CUDA or HIP.

set(SKINNYQR_LANGUAGE CXX)
if(Kokkos_COMPILE_LANGUAGE MATCHES "^(CUDA|HIP)$")
  set(SKINNYQR_LANGUAGE ${Kokkos_COMPILE_LANGUAGE})
  if(NOT CMAKE_${SKINNYQR_LANGUAGE}_ARCHITECTURES)
    if(NOT Kokkos_${SKINNYQR_LANGUAGE}_ARCHITECTURES)
      message(FATAL_ERROR "skinnyqr: this Kokkos does not say which GPU it was built for. Set "
        "CMAKE_${SKINNYQR_LANGUAGE}_ARCHITECTURES.")
    endif()
    set(CMAKE_${SKINNYQR_LANGUAGE}_ARCHITECTURES ${Kokkos_${SKINNYQR_LANGUAGE}_ARCHITECTURES})
  endif()
  if(SKINNYQR_LANGUAGE STREQUAL "CUDA" AND NOT CMAKE_CUDA_HOST_COMPILER AND NOT DEFINED ENV{CUDAHOSTCXX})
    set(CMAKE_CUDA_HOST_COMPILER ${CMAKE_CXX_COMPILER})
  endif()
  set(CMAKE_${SKINNYQR_LANGUAGE}_EXTENSIONS OFF)
  enable_language(${SKINNYQR_LANGUAGE})
endif()

# Marks the C++ sources of all targets in and below a directory as CUDA or HIP, if Kokkos needs
# that.
function(skinnyqr_mark_sources directory)
  if(SKINNYQR_LANGUAGE STREQUAL "CXX")
    return()
  endif()
  get_directory_property(targets DIRECTORY ${directory} BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "\\.cpp$")
    list(TRANSFORM sources PREPEND ${directory}/ REGEX "^[^/]")
    set_property(SOURCE ${sources} DIRECTORY ${directory} PROPERTY LANGUAGE ${SKINNYQR_LANGUAGE})
  endforeach()
  get_directory_property(children DIRECTORY ${directory} SUBDIRECTORIES)
  foreach(child IN LISTS children)
    skinnyqr_mark_sources(${child})
  endforeach()
endfunction()
