# Writes each file of each examples/NAME/ that has a model.yaml as {"NAME", "file", "content"},
# so that the program carries its examples wherever it is installed.
function(netwatt_embed_examples output)
  set(root ${PROJECT_SOURCE_DIR}/examples)
  file(GLOB files RELATIVE ${root} CONFIGURE_DEPENDS ${root}/*/*.yaml ${root}/*/*.csv
       ${root}/*/*.json)
  set(text "")
  foreach(path IN LISTS files)
    cmake_path(GET path PARENT_PATH name)
    cmake_path(GET path FILENAME file)
    if(EXISTS ${root}/${name}/model.yaml)
      file(READ ${root}/${path} content)
      string(APPEND text "{\"${name}\", \"${file}\", R\"example(${content})example\"},\n")
      set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${root}/${path})
    endif()
  endforeach()
  file(WRITE ${output}.new "${text}")
  file(COPY_FILE ${output}.new ${output} ONLY_IF_DIFFERENT)
endfunction()
