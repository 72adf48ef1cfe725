"""Simulate laboratories with a known true value, and print how often result ± U covers it, as in docs/coverage.md."""

import argparse
import os

import django

GROUPS = (6, 12, 20)


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.simulation", description=__doc__)
    parser.add_argument("--laboratories", type=int, default=2_000, help="for each cell (default: 2000)")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from tests.simulation.scenarios import SCENARIOS, simulate

    print("| Budget |", *(f"{groups} groups |" for groups in GROUPS), "Blocked |")
    print("|---|" + "---:|" * (len(GROUPS) + 1))
    for name in SCENARIOS:
        found = [simulate(name, groups, options.laboratories, options.seed) for groups in GROUPS]
        blocked = " / ".join(f"{each.blocked:.0f}" for each in found) if any(each.blocked for each in found) else "–"
        cells = [f"{each.covered:.1f} ({each.poorly_covered:.0f}) |" for each in found]
        print(f"| {name} |", *cells, f"{blocked} |", flush=True)


if __name__ == "__main__":
    main()
