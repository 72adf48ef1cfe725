"""A method's budgets side by side. It reads, and never writes."""
