# pando_floor(NAME) makes the library Pando::NAME from every source below the current folder.
function(pando_floor name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(pando_${name} STATIC ${sources})
  add_library(Pando::${name} ALIAS pando_${name})
  set_target_properties(pando_${name} PROPERTIES EXPORT_NAME ${name})
  target_compile_features(pando_${name} PUBLIC cxx_std_20)
  target_include_directories(pando_${name} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}> $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  # Unoptimized, most of the time goes to these. The optimized build does without, so that it shows
  # a missing include, and so that clang-tidy can use its commands.
  if(CMAKE_BUILD_TYPE STREQUAL "Debug")
    target_precompile_headers(pando_${name} PRIVATE
      <algorithm> <atomic> <chrono> <deque> <functional> <map> <memory> <mutex> <optional> <set>
      <span> <string> <unordered_map> <unordered_set> <vector> <fmt/format.h>)
  endif()
endfunction()
