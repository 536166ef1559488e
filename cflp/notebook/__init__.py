"""What notebooks use to speak, save figures and give verdicts. `sliders/` has the explorers."""

from cflp.notebook.book import Notebook, say, table

__all__ = ["Notebook", "say", "table"]
