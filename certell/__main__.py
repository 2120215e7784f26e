"""`python -m certell` is the command `certell`."""

import sys

from certell.cli import main

if __name__ == "__main__":
    sys.exit(main())
