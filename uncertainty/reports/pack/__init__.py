"""The audit pack: what an assessor asks for about a method or the laboratory over a period, in one zip."""
