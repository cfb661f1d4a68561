from elv_core.cli import main

main()
