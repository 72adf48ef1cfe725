"""Forms: they read and check what was typed, and change nothing."""
