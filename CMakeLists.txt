cmake_minimum_required(VERSION 3.20)
project(malfatti LANGUAGES CXX)

option(MALFATTI_WERROR "Treat compiler warnings as errors" OFF)
set(MALFATTI_SANITIZE "" CACHE STRING "Sanitizers to build with, as for -fsanitize=")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)
find_package(Threads REQUIRED)

# Eigen is a build requirement (cmeel-eigen), so no system copy is needed.
execute_process(
  COMMAND "${Python_EXECUTABLE}" -m cmeel cmake
  OUTPUT_VARIABLE cmeel_prefix
  OUTPUT_STRIP_TRAILING_WHITESPACE
  ERROR_QUIET)
find_package(Eigen3 REQUIRED NO_MODULE HINTS "${cmeel_prefix}")

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cpp/*.cpp)
# These must be linked last, and the first says why.
set(kernels "${PROJECT_SOURCE_DIR}/cpp/malfatti/local/hard/cholesky/dense_kernels")
set(x86_sources "${kernels}_avx2.cpp" "${kernels}_avx512.cpp")
list(REMOVE_ITEM sources ${x86_sources})
pybind11_add_module(_core NO_EXTRAS ${sources} ${x86_sources})
target_include_directories(_core PRIVATE cpp)
# Most of the compiler's time goes to headers, so related sources are compiled together. The
# names that they keep to themselves must therefore differ.
function(compile_together group)
  list(TRANSFORM ARGN REPLACE "(.+)" "cpp/\\1.cpp")
  file(GLOB members ${ARGN})
  set_source_files_properties(${members} PROPERTIES UNITY_GROUP ${group})
endfunction()
compile_together(bindings bindings/*)
compile_together(shapes malfatti/support/* malfatti/walls/* malfatti/room/* malfatti/problem/*)
compile_together(local malfatti/local/* malfatti/local/hard/*)
compile_together(soft malfatti/local/soft/*)
compile_together(geometry malfatti/geometry/*)
compile_together(arrangements malfatti/search/arrangements/*)
compile_together(operators malfatti/search/* malfatti/search/population/* malfatti/search/starts/*
                 malfatti/search/moves/*)
compile_together(strategies malfatti/search/strategies/* malfatti/search/driver/*)
compile_together(dynamics malfatti/dynamics/*)
compile_together(fitting malfatti/fitting/*)
compile_together(proof malfatti/proof/*)
set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
target_link_libraries(_core PRIVATE Eigen3::Eigen Threads::Threads)

if(MSVC)
  target_compile_options(_core PRIVATE /W3 /fp:precise /bigobj)
else()
  # Rounding-error bounds assume that every operation is rounded once, as written.
  target_compile_options(_core PRIVATE -Wall -Wextra -Wpedantic -Wshadow -ffp-contract=off
                                       -fno-math-errno $<$<BOOL:${MALFATTI_WERROR}>:-Werror>)
endif()

if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  target_compile_definitions(_core PRIVATE MALFATTI_X86_KERNELS)
  set_property(SOURCE ${x86_sources} PROPERTY COMPILE_OPTIONS -mavx2 -mfma)
  # GCC 12 warns of its own intrinsics.
  set_property(SOURCE "${kernels}_avx512.cpp" APPEND PROPERTY COMPILE_OPTIONS -mavx512f -mavx512dq
               -Wno-uninitialized $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
endif()

if(MALFATTI_SANITIZE)
  target_compile_definitions(_core PRIVATE MALFATTI_SANITIZED)
  target_compile_options(_core PRIVATE -fsanitize=${MALFATTI_SANITIZE} -fno-sanitize-recover=all -g1)
  target_link_options(_core PRIVATE -fsanitize=${MALFATTI_SANITIZE})
endif()

install(TARGETS _core DESTINATION malfatti/compiled)
