"""What a sample shows, and how that stands beside the theory."""
