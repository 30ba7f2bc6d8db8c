foreach(name IN ITEMS regression block_arnoldi tt_svd)
  add_executable(example_${name} ${name}.cpp)
  target_link_libraries(example_${name} PRIVATE skinnyqr::skinnyqr)
  add_test(NAME Example.${name} COMMAND example_${name})
endforeach()

if(SKINNYQR_ENABLE_TRILINOS)
  foreach(name IN ITEMS block_gmres lobpcg)
    add_executable(example_${name} trilinos/${name}.cpp)
    target_link_libraries(example_${name} PRIVATE skinnyqr::trilinos)
    target_compile_options(example_${name} PRIVATE -O1) # halves the minutes that Trilinos's headers take
    skinnyqr_test_on_ranks(example_${name})
  endforeach()
endif()
