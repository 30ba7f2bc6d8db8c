# Sets SKINNYQR_KOKKOS_IS_PIC: whether Kokkos is position-independent, and so can go into a shared
# library.

set(SKINNYQR_KOKKOS_IS_PIC ON)
foreach(core IN ITEMS Kokkos::kokkoscore kokkoscore)
  if(NOT TARGET ${core} OR NOT (SKINNYQR_ENABLE_C OR BUILD_SHARED_LIBS))
    continue()
  endif()
  get_target_property(type ${core} TYPE)
  get_target_property(imported ${core} IMPORTED)
  if(type STREQUAL "STATIC_LIBRARY" AND imported)
    get_target_property(archive ${core} LOCATION)
    file(WRITE ${PROJECT_BINARY_DIR}/probes/empty.cpp "")
    try_compile(links ${PROJECT_BINARY_DIR}/probes ${PROJECT_BINARY_DIR}/probes/empty.cpp
      LINK_OPTIONS -shared "-Wl,--whole-archive,${archive},--no-whole-archive"
      OUTPUT_VARIABLE complaint)
    unset(links CACHE)
    if(complaint MATCHES "recompile with -fPIC") # another complaint says nothing about the archive
      set(SKINNYQR_KOKKOS_IS_PIC OFF)
    endif()
  endif()
endforeach()

# A build for the host can link the C interface without Kokkos, as below. A build for a GPU cannot:
# its kernels register themselves, so the linker cannot drop them.
if(NOT SKINNYQR_KOKKOS_IS_PIC AND (BUILD_SHARED_LIBS OR Kokkos_DEVICES MATCHES "CUDA|HIP|SYCL"))
  message(FATAL_ERROR "skinnyqr: ${archive} is not position-independent, so no shared library can "
    "hold it. Build Kokkos with CMAKE_POSITION_INDEPENDENT_CODE=ON, or turn off BUILD_SHARED_LIBS "
    "and, with a GPU, SKINNYQR_ENABLE_C.")
endif()

# Links a shared library without Kokkos. The library must never call Kokkos's runtime, though its
# objects (the further arguments) may hold code that does. The linker drops that code, and fails if
# anything is left undefined.
function(skinnyqr_link_without_kokkos library)
  set(options -ffunction-sections -fdata-sections)
  list(TRANSFORM options PREPEND "$<$<COMPILE_LANGUAGE:CUDA>:-Xcompiler=>")
  foreach(objects IN LISTS ARGN)
    target_compile_options(${objects} PRIVATE ${options})
  endforeach()
  target_link_options(${library} PRIVATE LINKER:--gc-sections,--no-undefined)
  if("OPENMP" IN_LIST Kokkos_DEVICES)
    find_package(OpenMP REQUIRED COMPONENTS CXX)
    target_link_libraries(${library} PRIVATE OpenMP::OpenMP_CXX)
  endif()
endfunction()
