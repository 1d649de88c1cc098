cmake_minimum_required(VERSION 3.16)
project(host CXX)

find_package(grainr REQUIRED)
find_package(OpenGL REQUIRED COMPONENTS OpenGL EGL)
find_program(GRAINC grainc REQUIRED)

set(scripts fountain.emitter fall.affector dot.vsh dot.fsh)
add_custom_command(OUTPUT ${CMAKE_BINARY_DIR}/fountain.bundle
  COMMAND ${GRAINC} -O -o ${CMAKE_BINARY_DIR}/fountain.bundle ${scripts}
  DEPENDS ${scripts}
  WORKING_DIRECTORY ${CMAKE_SOURCE_DIR})

add_executable(host host.cpp ${CMAKE_BINARY_DIR}/fountain.bundle)
target_compile_options(host PRIVATE -Wall -Wextra -Werror)
target_link_libraries(host grainr::static OpenGL::OpenGL OpenGL::EGL)
