"""The name by which the scripts in earlier saved definitions start `supervisor`."""

import sys

from lierne_grasshopper.supervisor import main

if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
