"""Speed and memory targets: `python run_all.py --benchmark [section ...]`."""
