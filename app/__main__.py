import sys

from kuicheck.cli import main

sys.exit(main())
