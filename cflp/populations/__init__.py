"""Random populations: Monte Carlo estimates, their fast kernels, and the limit of large n."""
