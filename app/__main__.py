"""``python -m lexfront``."""

from lexfront.cli.main import main

main()
