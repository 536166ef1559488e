"""Users' files: `sources` turns bytes into rows, `table` finds the columns, `numbers` reads them."""
