add_executable(mailbox mailbox/mailbox.cpp)
target_link_libraries(mailbox PRIVATE Pando::actors)

# The tests build these against an installed Pando. Here they are known only so that they are linted.
add_library(embed_sources OBJECT EXCLUDE_FROM_ALL embed/embed.cpp embed/engine.cpp)
target_link_libraries(embed_sources PRIVATE Pando::actors)
