"""Figures, in one style. Nothing here touches pyplot or Matplotlib's global settings."""
