"""From data as people bring it to the array that the core takes.

`counts.read_counts` and `draws.tally` give a `Data`, `values` checks its numbers, and the
model then arranges it in its own bins with `labels`, `integers`, `genotypes` or `tables`.
"""
