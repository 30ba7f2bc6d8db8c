# The release's version and the libraries' sonames. CONTRIBUTING.md says when to raise each.

set(version_header ${CMAKE_CURRENT_LIST_DIR}/../include/skinnyqr/version.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${version_header})
file(READ ${version_header} version_text)
string(REGEX MATCHALL "#define SKINNYQR_VERSION_(MAJOR|MINOR|PATCH) [0-9]+" skinnyqr_version "${version_text}")
list(TRANSFORM skinnyqr_version REPLACE ".* " "")
list(JOIN skinnyqr_version . skinnyqr_version)

# The version in which the binary interface of the C++ libraries last changed.
set(skinnyqr_cxx_soversion 0.3)

# The C interface only grows, so a program that was linked to any release loads every later one.
set(skinnyqr_c_soversion 0.1)
