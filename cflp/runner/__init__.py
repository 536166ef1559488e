"""Runs the notebooks and publishes what they make. `options`, `notebooks` and `record` need only
the standard library, so that run_all.py can parse and list before anything is installed."""
