"""The families of dependence that the law `copula` joins its marginals by."""
