"""The algorithms that several laws share, and the portable maths that they are built on."""
