"""What all work runs on: allowances, worker processes, caches and the one lock."""
