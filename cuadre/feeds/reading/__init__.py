"""The reader's inner workings. `landing` and `load` import them late, as they need Arrow and NumPy."""
