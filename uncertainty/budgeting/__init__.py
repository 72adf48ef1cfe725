"""From a measurand's records to its budget. It reads models and never writes them.

evidence → proposal → each component's estimate (by its kind) → content, with its checks → frozen version → statement
"""
