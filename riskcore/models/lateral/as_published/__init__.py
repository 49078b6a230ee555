"""Rules that make the models reproduce the FAA's printed tables. They are for audit only.

Unless a rule cites an equation, no report states it: it was inferred from the same tables that it
is scored on. Most of them lower the risk. None of them changes a sound result.
"""
