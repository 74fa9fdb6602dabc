from fflang.cli.main import run

run()
