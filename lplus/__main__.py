"""`python -m lplus`."""

import sys

from lplus.cli.main import main

sys.exit(main())
