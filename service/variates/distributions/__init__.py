"""The catalogue of laws. Each lives in one module of `laws/`; everything else derives from that."""
