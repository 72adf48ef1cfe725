"""A budget as a workbook: its raw data, and the step from its components to U in live formulas."""
