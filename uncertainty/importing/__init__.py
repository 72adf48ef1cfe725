"""From a laboratory's export to the plan of what importing it would change. Reads, and never writes."""
