# pando_floor(NAME) makes the library Pando::NAME from every source below the current folder.
function(pando_floor name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(pando_${name} STATIC ${sources})
  add_library(Pando::${name} ALIAS pando_${name})
  target_include_directories(pando_${name} PUBLIC ${PROJECT_SOURCE_DIR})
endfunction()
