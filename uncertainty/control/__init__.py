"""From a series' records to judgements, limits and overviews. It reads, and never writes."""
