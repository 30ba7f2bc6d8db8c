# The options, presets, scripts and checks that the release named.
function(require text pattern)
  if(NOT text MATCHES "${pattern}")
    message(SEND_ERROR "${pattern} is gone")
  endif()
endfunction()

file(READ ${BUILD}/CMakeCache.txt cache)
foreach(option IN ITEMS NATIVE ARCH_FLAGS L1_KIB L2_KIB HOST_PACK_BYTES LAPACK_LIBRARIES
    ENABLE_KOKKOS_KERNELS ENABLE_C ENABLE_MPI ENABLE_TRILINOS BUILD_TESTS BUILD_BENCHMARKS
    WARNINGS_AS_ERRORS)
  require("${cache}" "SKINNYQR_${option}:(BOOL|STRING)")
endforeach()

file(READ ${SOURCE}/CMakePresets.json presets)
foreach(preset IN ITEMS default cuda-h100 hip-mi300x)
  require("${presets}" "\"name\": \"${preset}\"")
endforeach()

foreach(script IN ITEMS run test experiments gpu check)
  execute_process(COMMAND test -x ${SOURCE}/scripts/${script} RESULT_VARIABLE missing)
  if(missing)
    message(SEND_ERROR "scripts/${script} is gone")
  endif()
endforeach()

execute_process(COMMAND ${SOURCE}/scripts/check ERROR_VARIABLE usage ERROR_STRIP_TRAILING_WHITESPACE)
foreach(check IN ITEMS lint sanitize packs old-cpu current trilinos cuda hip cuda-link mkl)
  require("${usage}|" "[ |]${check}[|]")
endforeach()
