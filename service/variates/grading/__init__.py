"""Judging a student's sample: checks, diagnoses, replay, files and platform formats.

Every p-value here is exact or an upper bound, at any n and for any law, and `alpha` is shared out
among them. So a right answer fails with probability at most `alpha`, and nothing is left to a coin.
"""
