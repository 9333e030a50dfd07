add_executable(mailbox mailbox/mailbox.cpp)
target_link_libraries(mailbox PRIVATE Pando::actors)
