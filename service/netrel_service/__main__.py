from netrel_service.cli.main import main

main()
