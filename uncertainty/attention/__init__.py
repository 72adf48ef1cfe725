"""What needs somebody's attention, and why. It reads, and never writes."""
