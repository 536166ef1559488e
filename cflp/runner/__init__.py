"""Runs the notebooks and publishes what they make.

`options` and `notebooks` need only the standard library, so that run_all.py can check its arguments
before anything is installed.
"""
