import sys

from scf_cad.cli import main

if __name__ == "__main__":
    sys.exit(main())
