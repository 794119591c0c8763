import sys

from herring.cli import main

sys.exit(main())
