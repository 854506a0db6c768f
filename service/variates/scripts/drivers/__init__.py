"""The programs that run beside a script, in its own R or Python. They import nothing of this package.

Each reads one request a line, and writes one reply, in the forms of `variates.scripts.values`.
"""
