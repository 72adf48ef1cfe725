"""Everything that changes records. Each action is one transaction, with its audit event and recalculation."""
