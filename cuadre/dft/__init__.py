"""Financial transmission rights (DFT): the legacy allocation, its later life, and the auctions.

Modules here import NumPy, SciPy and the solvers at the top. Import them inside a function from anything that
the daily run loads.
"""
