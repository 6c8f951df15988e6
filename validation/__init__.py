"""The fit study, checks against references, the h table and benchmarks."""
