# cmake -DOUTPUT=FILE "-DFILES=FILE;..." -P assets.cmake
# Writes the source of runtime/http/assets.hpp, with these files under their own names.

set(rows "")
foreach(path ${FILES})
  get_filename_component(name ${path} NAME)
  file(READ ${path} bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND rows "    {\"${name}\", \"${bytes}\"sv},\n")
endforeach()

file(WRITE ${OUTPUT} "#include \"runtime/http/assets.hpp\"

std::span<const pando::runtime::Asset> pando::runtime::assets() {
  using namespace std::string_view_literals;
  static constexpr Asset all[] = {
${rows}  };
  return all;
}
")
