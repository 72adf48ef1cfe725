"""A laboratory's export of many analytes and runs: from its bytes to one entry for each result."""
