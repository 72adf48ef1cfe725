#!/usr/bin/env python
"""The `incerta` command, for a checkout."""

from mu_site.cli import main

if __name__ == "__main__":
    main()
