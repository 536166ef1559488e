"""Users' files: `sources` gives rows, `table` finds the columns, and `numbers` reads them."""
