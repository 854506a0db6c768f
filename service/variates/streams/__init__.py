"""Sequences of uniforms: generators, seeds and the caller's own numbers."""
