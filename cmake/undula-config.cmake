include(${CMAKE_CURRENT_LIST_DIR}/undula-targets.cmake)

# The components are the targets: undula, spectral and io.
foreach(undula_component IN LISTS undula_FIND_COMPONENTS)
  if(TARGET undula::${undula_component})
    set(undula_${undula_component}_FOUND TRUE)
  elseif(undula_FIND_REQUIRED_${undula_component})
    set(undula_FOUND FALSE)
    set(undula_NOT_FOUND_MESSAGE
      "Undula has no component called ${undula_component}. It has undula, spectral and io.")
  endif()
endforeach()
