"""Evidence that assumes no theorem: the audit, lies, Z3, linear programmes and small graphs."""
