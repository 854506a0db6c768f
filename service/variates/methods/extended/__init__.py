"""R's extended precision, the same on every machine.

On x86-64, R sums in the x87's 80-bit format, and ties in a permutation test or a multinomial depend on
that. C's long double is a plain double on Windows and Apple silicon, and has 128 bits on ARM Linux.
"""
