"""From a sample's results to the content of its test report: statements, decisions and holds. It never writes."""
