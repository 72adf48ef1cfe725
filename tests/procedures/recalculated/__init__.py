"""Each procedure against its textbook formulas, worked in exact fractions on seeded random data.

Nothing here imports the product's mathematics. The data are coarse, so that ties and values on limits are common.
"""
