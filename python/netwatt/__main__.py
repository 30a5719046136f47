from _netwatt_command import main

main()
