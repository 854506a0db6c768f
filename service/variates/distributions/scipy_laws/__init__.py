"""Every univariate law of `scipy.stats`, as `scipy.NAME`, through one adapter."""
