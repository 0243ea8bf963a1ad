foreach(part escape lines number)
  frametree_check(text_${part} SOURCES test_${part}.c LIBRARIES frametree_text)
endforeach()

# A locale with a decimal comma, made from its source since few machines have it installed.
find_program(LOCALEDEF localedef)
if(LOCALEDEF AND EXISTS /usr/share/i18n/locales/de_DE)
  set(locale ${CMAKE_CURRENT_BINARY_DIR}/de_DE)
  add_custom_command(OUTPUT ${locale}/LC_NUMERIC
                     COMMAND ${LOCALEDEF} -i de_DE -f ISO-8859-1 ${locale})
  target_sources(test_text_number PRIVATE ${locale}/LC_NUMERIC)
  set_tests_properties(text_number PROPERTIES ENVIRONMENT LOCPATH=${CMAKE_CURRENT_BINARY_DIR})
endif()
