"""Keeping records whole: backups, upgrades, and checking what is stored."""
