# Copies the libraries that `module` and `program` load into `destination`, with their licences.
# A wheel holds no links, so each goes under the one name by which it is loaded.

file(GET_RUNTIME_DEPENDENCIES MODULES ${module} EXECUTABLES ${program}
     RESOLVED_DEPENDENCIES_VAR libraries
     PRE_EXCLUDE_REGEXES "^ld-" "^lib(c|m|dl|rt|pthread|gcc_s|stdc\\+\\+|z)\\.so")
find_program(DPKG_QUERY dpkg-query)

foreach(library IN LISTS libraries)
  get_filename_component(name ${library} NAME)
  get_filename_component(content ${library} REALPATH)
  file(INSTALL ${content} DESTINATION ${destination} RENAME ${name} TYPE PROGRAM)
  if(DPKG_QUERY)
    get_filename_component(file ${content} NAME)
    execute_process(COMMAND ${DPKG_QUERY} --search "*/${file}" OUTPUT_VARIABLE owner ERROR_QUIET)
    string(REGEX MATCH "^[^:]+" package "${owner}")
    get_filename_component(licence /usr/share/doc/${package}/copyright REALPATH)
    if(EXISTS ${licence})
      file(INSTALL ${licence} DESTINATION ${destination} RENAME LICENSE.${package}.txt)
    endif()
  endif()
endforeach()
