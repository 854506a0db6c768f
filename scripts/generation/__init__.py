"""The files that are derived from the source. A test fails when one is stale."""
