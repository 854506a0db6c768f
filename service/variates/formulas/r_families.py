"""R's families of laws, for formulas, recipes and law texts alike."""

from typing import NamedTuple


class RFamily(NamedTuple):
    law: str  # the catalogue's name
    signature: str  # R's arguments after the first, with their defaults
    ours: str = ""  # the catalogue's name for each, where any differs
    noncentral: str = ""  # the law, if 'ncp' is given
    fixed: tuple[tuple[str, str], ...] = ()

    @property
    def defaults(self) -> dict[str, str]:
        return {name: value for name, _, value in (each.partition("=") for each in self.signature.split())}

    @property
    def renamed(self) -> dict[str, str]:
        """Without the arguments that the catalogue has no use for."""
        return dict(zip(self.defaults, self.ours.split() or self.defaults, strict=False))


R_FAMILIES = {
    "norm": RFamily("normal", "mean=0 sd=1"),
    "lnorm": RFamily("lognormal", "meanlog=0 sdlog=1"),
    "unif": RFamily("uniform", "min=0 max=1", "lower upper"),
    "exp": RFamily("exponential", "rate=1"),
    "weibull": RFamily("weibull", "shape scale=1"),
    "gamma": RFamily("gamma", "shape rate=1 scale=1/rate"),
    "chisq": RFamily("chi_square", "df ncp", "df noncentrality", "noncentral_chi_square"),
    "beta": RFamily("beta", "shape1 shape2 ncp", "a b"),
    "t": RFamily("student_t", "df ncp", "df noncentrality", "noncentral_t"),
    "f": RFamily("f", "df1 df2 ncp", "df1 df2 noncentrality", "noncentral_f"),
    "cauchy": RFamily("cauchy", "location=0 scale=1"),
    "logis": RFamily("logistic", "location=0 scale=1"),
    "binom": RFamily("binomial", "size prob", "trials p"),
    "pois": RFamily("poisson", "lambda", "mean"),
    "geom": RFamily("geometric", "prob", "p", fixed=(("counts", "failures"),)),
    "nbinom": RFamily("negative_binomial", "size prob=size/(size+mu) mu", "successes p mu"),
    "hyper": RFamily("hypergeometric", "m n k", "successes failures sample_size"),
}
