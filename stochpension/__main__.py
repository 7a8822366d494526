from stochpension.cli import main

main()
