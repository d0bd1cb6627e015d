# run.sh appends this to the CMake project of docs/install.md.
add_executable(wrapper_test wrapper_test.cpp)
target_link_libraries(wrapper_test PRIVATE wsp::static)
target_compile_options(wrapper_test PRIVATE
    -fsanitize=address -pedantic -Wall -Wextra -Wconversion -Wshadow -Werror)
target_link_options(wrapper_test PRIVATE -fsanitize=address)
