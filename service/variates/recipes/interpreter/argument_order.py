"""The order in which R's functions first need their arguments. It decides the result where two of them draw.

A function takes them in the order of its formals, unless it is listed here. A test holds each to R.
"""

AS_WRITTEN = ("rep", "round", "signif", "log", "seq.int", "sum", "prod", "max", "min", "range", "any", "all")
FIRST_WRITTEN = "..1"
_FIRST = {
    "sort sort.int": "decreasing",
    "findInterval": "vec",
    "prop.table proportions": "margin",
    "setNames": "nm",
    "replace": "values",
    "append": "x after",
    "seq": f"{FIRST_WRITTEN} length.out",
    "tapply": "INDEX",
    "combn": "m x",
    "ave": "...",
    "rt": "n ncp",
    "mvrnorm": "mu Sigma",
    "rmvnorm": "sigma mean",
    "pbirthday": "classes",
    "cov cor approx approxfun": "y",
    "mad": "x constant",
    "t.test": "x mu conf.level",
    "var.test": "x ratio",
    "chartr sub gsub grepl": "x",
    "regexpr gregexpr": "text",
    "ts": "data frequency",
    "all.equal": "target tolerance",
    "mat.or.vec": "nc",
}
NEEDED_FIRST = {name: tuple(formals.split()) for names, formals in _FIRST.items() for name in names.split()}
