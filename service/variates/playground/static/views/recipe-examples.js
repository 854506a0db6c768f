// Recipes to start from, each as a state of the form.

const against = (distribution, params) => ({
  target: "law",
  distribution,
  ...Object.fromEntries(Object.entries(params).map(([name, value]) => [`params.${name}`, String(value)])),
});

export const RECIPES = {
  "An exponential by inversion": {
    code: "u <- runif(n)\nx <- -log(1 - u) / 2",
    ...against("exponential", { rate: 2 }),
  },
  "A rejection loop": {
    code: `x <- numeric(n)
for (i in 1:n) {
  repeat {
    y <- runif(1)
    if (runif(1) <= 4 * y * (1 - y)) break
  }
  x[i] <- y
}`,
    result: "x",
    n: "2000",
    ...against("beta", { a: 2, b: 2 }),
  },
  "Means of 40 exponentials": { code: "replicate(n, mean(rexp(40, 0.2)))", n: "2000", ...against("gamma", { shape: 40, rate: 8 }) },
  "A mixture of two normals": {
    code: "k <- sample(1:2, n, replace = TRUE, prob = c(0.3, 0.7))\nx <- rnorm(n, mean = c(-2, 1)[k], sd = c(0.5, 1)[k])",
  },
  "A bootstrap of the mean": {
    code: "replicate(n, mean(sample(d, replace = TRUE)))",
    constants: "d = c(3, 5, 7, 18, 43, 85, 91, 98, 100, 130, 230, 487)",
    n: "2000",
  },
  "A Metropolis chain": {
    code: `x <- numeric(n)
for (i in 2:n) {
  y <- rnorm(1, x[i - 1], step)
  ratio <- dt(y, 5) / dt(x[i - 1], 5)
  x[i] <- if (runif(1) < ratio) y else x[i - 1]
}`,
    result: "x",
    constants: "step = 2",
    n: "2000",
    kind: "trace",
    ...against("student_t", { df: 5 }),
  },
  "Correlated normals": { code: "z1 <- rnorm(n)\nz2 <- 0.8 * z1 + 0.6 * rnorm(n)\ncbind(z1, z2)" },
  "The sum of two dice": { code: "sample(6, n, replace = TRUE) + sample(6, n, replace = TRUE)" },
};
