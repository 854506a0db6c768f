"""Values as R prints them. What is not known here raises `Unsupported`, and is shown as a mark."""
