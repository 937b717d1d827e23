"""The tests. This is a package so that the benchmarks can import `test.rigs`."""
