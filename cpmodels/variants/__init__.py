"""The source papers' problems, a module each.

`build` takes the data in that paper's terms, as lists or NumPy arrays, and `generate` draws a random
problem from a seed. Jobs are named J1, J2 ... and machines M1, M2 ... in the order of the data.
"""
