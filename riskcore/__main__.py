from riskcore.cli.main import main

main()
