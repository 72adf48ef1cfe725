"""The mathematics, a module per subject. It needs numpy and scipy, and no Django."""
