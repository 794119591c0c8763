"""Run the `herring` command, so that `python -m herring` does the same."""

import sys

from herring.cli import main

sys.exit(main())
