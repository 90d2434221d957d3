"""Run the command line as `python -m hullproof`."""

from hullproof.app.cli import main

if __name__ == "__main__":
    main()
