"""Seeded fields, rigs and independent checks that the tests and the benchmarks share."""
