"""Right and wrong submissions for the laws of later courses, made with numpy and scipy alone."""

import numpy as np
from scipy import stats

SCALE = np.array([[2, 0.6, 0], [0.6, 1, -0.3], [0, -0.3, 0.5]])
DIRECTION = np.array([0, 0.6, 0.8])
EDGES, COUNTS = np.array([0, 1, 2, 4, 8]), np.array([3, 10, 0, 2])
MARGINALS = [
    {"distribution": "gamma", "params": {"shape": 2}},
    {"distribution": "poisson", "params": {"mean": 3}},
]
THIRDS = {"distribution": "categorical", "params": {"weights": [1, 2, 1], "values": [1 / 3, 2 / 3, 1]}}
CLAIMS = {
    "components": [
        {"weight": 0.7, "distribution": "bernoulli", "params": {"p": 0}},
        {"weight": 0.3, "distribution": "lognormal"},
    ]
}


def gaussian_uniforms(rng, n, rho):
    return stats.norm.cdf(rng.multivariate_normal([0, 0], [[1, rho], [rho, 1]], n))


def t_uniforms(rng, n, rho, df):
    normals = rng.multivariate_normal([0, 0], [[1, rho], [rho, 1]], n)
    return stats.t.cdf(normals / np.sqrt(rng.chisquare(df, (n, 1)) / df), df)


def clayton_uniforms(rng, n, theta):
    u, w = rng.random((2, n))
    return np.column_stack([u, (u**-theta * (w ** (-theta / (1 + theta)) - 1) + 1) ** (-1 / theta)])


def gumbel_uniforms(rng, n, theta):
    frailty = stats.levy_stable.rvs(
        1 / theta, 1, 0, np.cos(np.pi / 2 / theta) ** theta, size=(n, 1), random_state=rng
    )
    return np.exp(-((rng.exponential(size=(n, 3)) / frailty) ** (1 / theta)))


def frank_uniforms(rng, n, theta):
    u, w = rng.random((2, n))
    return np.column_stack([u, -np.log1p(w * np.expm1(-theta) / (w + (1 - w) * np.exp(-theta * u))) / theta])


def with_marginals(u):
    return np.column_stack([stats.gamma.ppf(u[:, 0], 2), stats.poisson.ppf(u[:, 1], 3)])


def with_thirds(u):
    return np.column_stack([stats.norm.ppf(u[:, 0]), (1 + (u[:, 1] > 0.25) + (u[:, 1] > 0.75)) / 3])


def scatter(rng, n, df):
    normals = rng.multivariate_normal(np.zeros(3), SCALE, (n, df))
    return normals.swapaxes(1, 2) @ normals


def unit(rows):
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def from_bins(rng, n, weights):
    bins = rng.choice(4, n, p=weights / weights.sum())
    return rng.uniform(EDGES[bins], EDGES[bins + 1])


def claims(rng, n, share):
    return (rng.random(n) < share) * rng.lognormal(size=n)


LAWS = {
    "wishart": ("wishart", {"df": 5, "scale": SCALE.tolist()}),
    "inverse_wishart": ("inverse_wishart", {"df": 5, "scale": SCALE.tolist()}),
    "dirichlet_multinomial": ("dirichlet_multinomial", {"trials": 12, "alpha": [0.5, 2, 3]}),
    "circle": ("uniform_direction", {"dimension": 2}),
    "sphere": ("uniform_direction", {"dimension": 3}),
    "von_mises_fisher": ("von_mises_fisher", {"direction": DIRECTION.tolist(), "kappa": 8}),
    "half_cauchy": ("half_cauchy", {"scale": 2}),
    "half_t": ("half_t", {"df": 3}),
    "stable": ("stable", {"alpha": 1.3, "beta": 0.8}),
    "histogram": ("histogram", {"edges": EDGES.tolist(), "counts": COUNTS.tolist()}),
    "gaussian": ("copula", {"family": "gaussian", "correlation": 0.7, "marginals": MARGINALS}),
    "t": ("copula", {"family": "t", "correlation": -0.4, "df": 2}),
    "clayton": (
        "copula",
        {"family": "clayton", "theta": 4, "marginals": [{"distribution": "normal"}, THIRDS]},
    ),
    "gumbel": ("copula", {"family": "gumbel", "theta": 3, "marginals": [{"distribution": "uniform"}] * 3}),
    "frank": ("copula", {"family": "frank", "theta": -6}),
    "claims": ("mixture", CLAIMS),
    "moved_weibull": ("weibull", {"shape": 0.7, "location": 3}),
    "bounded_zipf": ("scipy.zipfian", {"a": 1, "n": 200}),
    "johnsonsu": ("scipy.johnsonsu", {"a": 1, "b": 2, "scale": 3}),
}
RIGHT = {
    "wishart": lambda rng, n: scatter(rng, n, 5),
    "inverse_wishart": lambda rng, n: SCALE @ np.linalg.inv(scatter(rng, n, 5)) @ SCALE,
    "dirichlet_multinomial": lambda rng, n: rng.multinomial(12, rng.dirichlet([0.5, 2, 3], n)),
    "circle": lambda rng, n: np.cos(rng.uniform(0, 2 * np.pi, (n, 1)) - [0, np.pi / 2]),
    "sphere": lambda rng, n: unit(rng.normal(size=(n, 3))),
    "von_mises_fisher": lambda rng, n: stats.vonmises_fisher.rvs(DIRECTION, 8, n, rng),
    "half_cauchy": lambda rng, n: 2 * np.abs(rng.standard_cauchy(n)),
    "half_t": lambda rng, n: np.abs(rng.standard_t(3, n)),
    "stable": lambda rng, n: stats.levy_stable.rvs(1.3, 0.8, size=n, random_state=rng),
    "histogram": lambda rng, n: from_bins(rng, n, COUNTS),
    "gaussian": lambda rng, n: with_marginals(gaussian_uniforms(rng, n, 0.7)),
    "t": lambda rng, n: t_uniforms(rng, n, -0.4, 2),
    "clayton": lambda rng, n: with_thirds(clayton_uniforms(rng, n, 4)),
    "gumbel": lambda rng, n: gumbel_uniforms(rng, n, 3),
    "frank": lambda rng, n: frank_uniforms(rng, n, -6),
    "claims": lambda rng, n: claims(rng, n, 0.3),
    "moved_weibull": lambda rng, n: 3 + rng.weibull(0.7, n),
    "bounded_zipf": lambda rng, n: 1 + rng.choice(200, n, p=stats.zipfian.pmf(np.arange(1, 201), 1, 200)),
    "johnsonsu": lambda rng, n: 3 * np.sinh((rng.normal(size=n) - 1) / 2),
}
WRONG = [
    ("wishart", lambda rng, n: scatter(rng, n, 4)),
    ("wishart", lambda rng, n: rng.chisquare(5, (n, 1, 1)) * SCALE),
    ("inverse_wishart", lambda rng, n: np.linalg.inv(scatter(rng, n, 5))),
    ("inverse_wishart", lambda rng, n: SCALE / rng.chisquare(3, (n, 1, 1))),
    ("dirichlet_multinomial", lambda rng, n: rng.multinomial(12, np.array([0.5, 2, 3]) / 5.5, n)),
    ("circle", lambda rng, n: unit(rng.uniform(-1, 1, (n, 2)))),
    ("sphere", lambda rng, n: unit(rng.uniform(-1, 1, (n, 3)))),
    ("von_mises_fisher", lambda rng, n: stats.vonmises_fisher.rvs(DIRECTION, 7, n, rng)),
    ("half_cauchy", lambda rng, n: 2 * rng.standard_cauchy(n)),
    ("half_t", lambda rng, n: np.abs(rng.normal(size=n))),
    ("stable", lambda rng, n: stats.levy_stable.rvs(1.3, -0.8, size=n, random_state=rng)),
    ("histogram", lambda rng, n: from_bins(rng, n, COUNTS * np.diff(EDGES))),
    ("gaussian", lambda rng, n: with_marginals(gaussian_uniforms(rng, n, 0.6))),
    ("gaussian", lambda rng, n: with_marginals(rng.random((n, 2)))),
    ("t", lambda rng, n: gaussian_uniforms(rng, n, -0.4)),
    ("clayton", lambda rng, n: with_thirds(1 - clayton_uniforms(rng, n, 4))),
    ("gumbel", lambda rng, n: gumbel_uniforms(rng, n, 2.6)),
    ("frank", lambda rng, n: frank_uniforms(rng, n, -5)),
    ("claims", lambda rng, n: claims(rng, n, 0.35)),
    ("moved_weibull", lambda rng, n: rng.weibull(0.7, n)),
    ("johnsonsu", lambda rng, n: 3 * np.sinh(rng.normal(size=n) / 2 - 1)),
]
# How students save their draws.
SAVINGS = {
    "in full": lambda x: x,
    "4 decimals": lambda x: np.round(x, 4),
    "2 decimals": lambda x: np.round(x, 2),
    "float32": lambda x: x.astype(np.float32).astype(float),
}
