# Fails if the binary interface of the C++ library has changed while its soname has not.
#
# The public headers are templates that the user's compiler builds. What they pass to the compiled
# library, and which of its functions they call, is all declared in these three files. Their
# fingerprint ignores comments and spacing.
set(headers types.hpp impl/matrix_ref.hpp impl/tasks.hpp)

# One line for each soname. Never edit the line of one that has been released.
set(fingerprint_of_0.3 7efd19254b1059e5c63c7e6338a0660238a49c23)

set(code "")
foreach(header IN LISTS headers)
  file(READ ${SOURCE}/include/skinnyqr/${header} text)
  string(REGEX REPLACE "//[^\n]*|#include[^\n]*" "" text "${text}")
  string(REGEX REPLACE "[ \r\n]+" "" text "${text}")
  string(APPEND code "${text}")
endforeach()
string(SHA1 fingerprint "${code}")

if(NOT fingerprint STREQUAL "${fingerprint_of_${SOVERSION}}")
  message(FATAL_ERROR "The binary interface is not that of soname ${SOVERSION}. If that soname has been "
    "released, raise skinnyqr_cxx_soversion in cmake/version.cmake. Then record the fingerprint "
    "${fingerprint} in ${CMAKE_CURRENT_LIST_FILE}.")
endif()
