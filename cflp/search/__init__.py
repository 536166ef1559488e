"""Z3 and linear programmes over all real positions: second opinions on the exact routines."""
