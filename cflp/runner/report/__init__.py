"""What a reader sees without Python: the correction note and the static report."""
