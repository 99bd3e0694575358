#!/usr/bin/env python
from neris_rms.cli import main

if __name__ == "__main__":
    main()
