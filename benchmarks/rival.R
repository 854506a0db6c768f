# The same report from R: Rscript rival.R PORT
library(plumber)

gamma_report <- function(n, seed) {
  set.seed(as.integer(seed))
  draws <- rgamma(as.integer(n), 10, 4)
  fit <- suppressWarnings(ks.test(draws, "pgamma", 10, 4))
  list(draws = draws, summary = as.list(summary(draws)), variance = var(draws), p = fit$p.value)
}

pr() |>
  pr_get("/gamma", gamma_report, serializer = serializer_json(digits = NA)) |>
  pr_run(host = "127.0.0.1", port = as.integer(commandArgs(TRUE)), docs = FALSE)
