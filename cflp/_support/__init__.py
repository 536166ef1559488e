"""Helpers that know nothing of the model: text, safe writes, executors and old import paths."""
