"""The compiled parts. They follow the rules of `search.kernels`, and have a cache of their own."""
