# The targets grainr::grainr (shared) and grainr::static.
get_filename_component(_grainr_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

if(NOT TARGET grainr::grainr)
  add_library(grainr::grainr SHARED IMPORTED)
  set_target_properties(grainr::grainr PROPERTIES
    IMPORTED_LOCATION "${_grainr_prefix}/lib/${CMAKE_SHARED_LIBRARY_PREFIX}grainr${CMAKE_SHARED_LIBRARY_SUFFIX}"
    IMPORTED_NO_SONAME TRUE
    INTERFACE_INCLUDE_DIRECTORIES "${_grainr_prefix}/include")

  add_library(grainr::static STATIC IMPORTED)
  set_target_properties(grainr::static PROPERTIES
    IMPORTED_LOCATION "${_grainr_prefix}/lib/${CMAKE_STATIC_LIBRARY_PREFIX}grainr${CMAKE_STATIC_LIBRARY_SUFFIX}"
    INTERFACE_INCLUDE_DIRECTORIES "${_grainr_prefix}/include"
    INTERFACE_LINK_LIBRARIES "${CMAKE_DL_LIBS};m;pthread")
endif()
