foreach(part escape lines number)
  frametree_check(text_${part} SOURCES test_${part}.c LIBRARIES frametree_text)
endforeach()
