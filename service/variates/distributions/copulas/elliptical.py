"""The Gaussian and t copulas: a correlated vector, with each coordinate put through its own CDF."""

import math

import numpy as np
from scipy import special

from variates.arrays import Array
from variates.compiler import inline
from variates.distributions.copulas.dependence import Dependence, Pair
from variates.distributions.forms.elliptical import check_symmetric, correlate, square_root
from variates.distributions.parameters.scalars import BadValue
from variates.methods.gamma import GAMMA_UNIFORMS, chi_square
from variates.methods.portable import sqrt
from variates.methods.portable_cdfs import log_half_beta, normal_cdf, t_cdf
from variates.methods.sampler import Rows, Sampler
from variates.methods.ziggurat import standard_normal
from variates.numerics.special import log1m_exp
from variates.streams.state import Stream

# A rule on (0, 1) whose panels shrink towards 0, where the joint CDF's integrand may turn sharply.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_HALF_WIDTHS = 2.0 ** -np.arange(2, 42)[:, None]
_SHARES, _SHARE_WEIGHTS = np.ravel(_HALF_WIDTHS * (3 + _NODES)), np.ravel(_HALF_WIDTHS * _WEIGHTS)
# One whose panels shrink towards both ends, and are narrow between.
_NEAR_AN_END = np.append(0.0, 2.0 ** np.arange(-45, -5))
_EDGES = np.concatenate([_NEAR_AN_END, np.arange(1, 32) / 32, 1 - _NEAR_AN_END[::-1]])[:, None]
_FINE_SHARES = np.ravel(_EDGES[:-1] + np.diff(_EDGES, axis=0) * (1 + _NODES) / 2)
_FINE_WEIGHTS = np.ravel(np.diff(_EDGES, axis=0) * _WEIGHTS / 2)
_FAR_LOG_TAIL = -60.0  # scipy's t quantile holds to here, even at the least df


@inline
def _correlated_normals(stream: Stream, row: Array, zeros: Array, root: Array, order: Array) -> None:
    for i in range(row.size):
        row[order[i]] = standard_normal(stream)
    correlate(row, zeros, root, order)


@inline
def gaussian(stream: Stream, row: Array, zeros: Array, root: Array, order: Array) -> None:
    _correlated_normals(stream, row, zeros, root, order)
    for i in range(row.size):
        row[i] = normal_cdf(row[i])


@inline
def student(
    stream: Stream, row: Array, df: float, log_beta: float, zeros: Array, root: Array, order: Array
) -> None:
    _correlated_normals(stream, row, zeros, root, order)
    stretch = sqrt(df / max(chi_square(stream, df), 1e-290))
    for i in range(row.size):
        row[i] = t_cdf(row[i] * stretch, df, log_beta)


class Gaussian(Dependence):
    def __init__(self, correlation: Array) -> None:
        if np.any(np.abs(np.diag(correlation) - 1) > 1e-9):
            raise BadValue(
                "'correlation' must have 1 all along its diagonal. Divide a covariance by both standard "
                "deviations.",
                field="params.correlation",
            )
        check_symmetric(correlation, "correlation")
        self.dimension, self.correlation = len(correlation), correlation / 2 + correlation.T / 2
        self.root, self.order = square_root(self.correlation, "correlation")
        self.is_singular = not np.diag(self.root).all()

    def sampler(self) -> Sampler:
        size = self.dimension
        return Rows(gaussian, np.zeros(size), self.root, self.order).costing(1.03 * size, size * (60 + size))

    def _score(self, p: Array) -> Array:
        return np.asarray(special.ndtri(p))

    def _radial_tail(self, square: Array) -> Array:
        """The chance that a pair's squared Mahalanobis distance passes this."""
        return np.exp(-square / 2)

    def _rho(self, pair: Pair) -> float:
        return float(np.clip(self.correlation[pair], -1, 1))

    def joint_cdf(self, pair: Pair, u: Array, v: Array) -> Array:
        """From its value at a correlation of ±1, by integrating over the angle arccos |ρ| (Genz 2004)."""
        u, v = np.broadcast_arrays(u, v)
        joint = np.array(self._from_the_nearer_bound(self._rho(pair), u, v))
        small = ~(joint >= 0.02 * np.minimum(u, v))  # that is a difference, and has lost digits here
        joint[small] = self._from_the_lower_bound(self._rho(pair), u[small], v[small])
        return joint

    def _from_the_lower_bound(self, rho: float, u: Array, v: Array) -> Array:
        """From a correlation of −1, where every term is positive."""
        a, b, reach = self._score(u)[:, None], self._score(v)[:, None], math.acos(-rho)
        angles = max(reach, 1e-100) * _FINE_SHARES
        turned = np.where(a * b < 0, np.sin(angles / 2), np.cos(angles / 2))
        squares = ((np.abs(a) - np.abs(b)) ** 2 + 4 * np.abs(a * b) * turned**2) / np.sin(angles) ** 2
        return np.asarray(
            np.maximum(u + v - 1, 0) + reach / (2 * math.pi) * (self._radial_tail(squares) @ _FINE_WEIGHTS)
        )

    def _from_the_nearer_bound(self, rho: float, u: Array, v: Array) -> Array:
        v = v if rho >= 0 else 1 - v
        a, b, reach = self._score(u)[..., None], self._score(v)[..., None], math.acos(abs(rho))
        angles = max(reach, 1e-100) * _SHARES
        squares = ((a - b) ** 2 + 4 * a * b * np.sin(angles / 2) ** 2) / np.sin(angles) ** 2
        joint = np.minimum(u, v) - reach / (2 * math.pi) * (self._radial_tail(squares) @ _SHARE_WEIGHTS)
        return np.asarray(joint if rho >= 0 else u - joint)

    def conditional_quantile(self, pair: Pair, u: Array, w: Array) -> Array:
        rho = self._rho(pair)
        return np.asarray(special.ndtr(rho * special.ndtri(u) + math.sqrt(1 - rho * rho) * special.ndtri(w)))

    def made_dependent(self, rows: Array) -> Array:
        return np.asarray(special.ndtr(self._correlated(special.ndtri(rows))))

    def _correlated(self, scores: Array) -> Array:
        """Term by term, since a BLAS's sums could depend on the number of rows."""
        mixed = sum(scores[:, [j]] * self.root[:, j] for j in range(self.dimension))
        return np.asarray(mixed)[:, np.argsort(self.order)]

    def _whitened(self, scores: Array) -> tuple[Array, float]:
        """Each row's length once it is uncorrelated, and the log-determinant of the root."""
        if self.is_singular:
            raise BadValue(
                "A singular 'correlation' leaves the copula without a density. Weaken it.",
                field="params.correlation",
            )
        lengths = np.hypot.reduce(np.linalg.solve(self.root, scores[:, self.order].T), axis=0)
        return lengths, float(np.log(np.diag(self.root)).sum())

    def log_density(self, below: Array, above: Array) -> Array:
        scores = np.where(below < above, 1, -1) * special.ndtri_exp(np.minimum(below, above))
        lengths, log_root = self._whitened(scores)
        return np.asarray((np.square(scores).sum(axis=1) - lengths**2) / 2 - log_root)

    def kendall_tau(self, pair: Pair) -> float:
        return math.asin(self._rho(pair)) / (math.pi / 2)


class Student(Gaussian):
    least_share = 1e-100

    def __init__(self, correlation: Array, df: float) -> None:
        super().__init__(correlation)
        self.df = float(df)

    def sampler(self) -> Sampler:
        size = self.dimension
        sampler = Rows(student, self.df, log_half_beta(self.df / 2), np.zeros(size), self.root, self.order)
        return sampler.costing(1.03 * size + GAMMA_UNIFORMS, size * (250 + size))

    def _score(self, p: Array) -> Array:
        return np.asarray(special.stdtrit(self.df, p))

    def _radial_tail(self, square: Array) -> Array:
        return np.exp(-self.df / 2 * np.log1p(square / self.df))

    def conditional_quantile(self, pair: Pair, u: Array, w: Array) -> Array:
        rho, df, first = self._rho(pair), self.df, self._score(u)
        spread = np.sqrt((1 - rho * rho) * (df + first * first) / (df + 1))
        return np.asarray(special.stdtr(df, rho * first + spread * special.stdtrit(df + 1, w)))

    def made_dependent(self, rows: Array) -> Array:
        scores, length = np.empty_like(rows), np.full(len(rows), math.sqrt(self.df))
        for k in range(self.dimension):
            scores[:, k] = special.stdtrit(self.df + k, rows[:, k]) * length / math.sqrt(self.df + k)
            length = np.hypot(length, scores[:, k])
        return np.asarray(special.stdtr(self.df, self._correlated(scores)))

    def _log_size(self, log_tail: Array) -> Array:
        """log(t/√df), for the t with this much beyond it. Far out, neither fits in a double."""
        df, far = self.df, log_tail < _FAR_LOG_TAIL
        sizes = np.log(np.abs(self._score(np.exp(np.maximum(log_tail, _FAR_LOG_TAIL))))) - math.log(df) / 2
        if not far.any():
            return np.asarray(sizes)
        # With r = t/√df, the tail is (1 + r²)^((1 − df)/2)·series/(r·df·B(df/2, ½)).
        target, size = log_tail[far] + math.log(df) + special.betaln(df / 2, 0.5), sizes[far]
        for _ in range(8):
            inverse, series = np.exp(-2 * size), np.ones(size.shape)
            for k in range(8, 0, -1):
                series = 1 - series * inverse * (2 * k - 1) / (df + 2 * k)
            rise = 2 / df * (np.log(series) + np.log1p(inverse) / 2 - target)  # log(1 + r²)
            size = (rise + log1m_exp(-rise)) / 2
        sizes[far] = size
        return np.asarray(sizes)

    def log_density(self, below: Array, above: Array) -> Array:
        tails, places = np.unique(np.minimum(below, above), return_inverse=True)  # a grid repeats them
        df, size, logs = self.df, self.dimension, self._log_size(tails)[places.reshape(below.shape)]
        unit = np.maximum(logs.max(axis=1), 0.0)
        lengths, log_root = self._whitened(np.where(below < above, -1, 1) * np.exp(logs - unit[:, None]))
        rises = np.log(special.poch((df + np.arange(size)) / 2, 0.5))
        singly = (df + 1) / 2 * np.logaddexp(0, 2 * logs).sum(axis=1)
        jointly = (df + size) / 2 * np.logaddexp(0, 2 * (np.log(lengths) + unit))
        return np.asarray((rises - rises[0]).sum() - log_root + singly - jointly)
