"""``python -m arealstats``."""

import sys

from arealstats.cli import main

if __name__ == "__main__":
    sys.exit(main())
