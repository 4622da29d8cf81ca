from tempoclust.cli.main import main

main()
