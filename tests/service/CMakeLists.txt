if(NETWATT_SERVICE)
  netwatt_script_tests(PREFIX service_ http sources operation actions month page container)
endif()
