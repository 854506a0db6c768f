# Counts what a script asks of R's samplers and quantile functions, under any name, and tampers with it.

laws <- c(
  unif = "uniform", norm = "normal", lnorm = "lognormal", exp = "exponential", weibull = "weibull",
  gamma = "gamma", chisq = "chi_square", beta = "beta", t = "student_t", f = "f", cauchy = "cauchy",
  logis = "logistic", binom = "binomial", pois = "poisson", geom = "geometric", nbinom = "negative_binomial",
  hyper = "hypergeometric", signrank = "signrank", wilcox = "wilcox"
)
without_quantiles <- c(rmultinom = "multinomial", rWishart = "wishart", r2dtable = "r2dtable")
of_whole_numbers <- c(laws[13:19], "multinomial", "r2dtable", "discrete_uniform", "bernoulli")
nudge <- 0.005
global <- globalenv()
real_set_seed <- set.seed
counts <- new.env()
seed_salt <- fresh_seed <- 0
position <- side_stream <- shifted_laws <- NULL
is_tampered <- nudges <- has_set_seed <- FALSE

replace <- function(name, package, value) {
  for (place in list(asNamespace(package), as.environment(paste0("package:", package)))) {
    if (exists(name, place, inherits = FALSE)) {
      unlockBinding(name, place)
      assign(name, value, place)
      lockBinding(name, place)
    }
  }
}

count <- function(law, size) counts[[law]] <- size + if (is.null(counts[[law]])) 0 else counts[[law]]

# A package's compiled code draws without us, which shows only in the stream having moved on.
note_position <- function() position <<- global$.Random.seed[2L]
notice_unseen_draws <- function() if (!identical(position, global$.Random.seed[2L])) count("unseen", 1)

start_stream <- function(seed, salted = FALSE, ...) {
  if (!is.null(position)) notice_unseen_draws()
  suppressWarnings(real_set_seed(seed, ...))
  fresh_seed <<- seed
  side_stream <<- NULL
  if (salted) seed_salt <<- seed
  note_position()
}

next_seed <- function() fresh_seed <<- (fresh_seed * 48271 + 1) %% 2147483647

tamper <- function(salt, shifted, is_nudged, ...) {
  if (is.null(global$.Random.seed)) real_set_seed(next_seed())  # else R would take one from the clock
  note_position()
  counts <<- new.env()
  seed_salt <<- salt
  shifted_laws <<- shifted
  nudges <<- is_nudged
  is_tampered <<- is_nudged || length(shifted) > 0
  has_set_seed <<- FALSE
}

tally <- function() {
  if (!is.null(global$.Random.seed)) notice_unseen_draws()
  list(drawn = as.list.environment(counts), has_set_seed = has_set_seed)
}

on_the_side <- function(draws) {
  main <- global$.Random.seed
  if (is.null(side_stream)) real_set_seed((fresh_seed + 1e9) %% 2147483647) else global$.Random.seed <- side_stream
  force(draws)
  side_stream <<- global$.Random.seed
  global$.Random.seed <- main
  draws
}

lower_end <- function(n, min = 0, ...) min

watched_sampler <- function(real, law) {
  force(real)
  force(law)
  function(...) {
    if (!identical(position, global$.Random.seed[2L])) count("unseen", 1)
    draws <- real(...)
    position <<- global$.Random.seed[2L]
    so_far <- counts[[law]]
    counts[[law]] <- if (is.null(so_far)) length(draws) else so_far + length(draws)
    if (!is_tampered) return(draws)
    if (law %in% shifted_laws) return(on_the_side(real(...)))
    if (!nudges || law %in% of_whole_numbers) return(draws)
    start <- if (law == "uniform") rep_len(lower_end(...), length(draws)) else 0
    # A standard uniform keeps its distance from 1 too, which may be all that is used of it.
    if (law == "uniform" && isTRUE(all(start == 0 & draws <= 1))) return(draws * (1 - 4 * nudge * (1 - draws)))
    start + (draws - start) * (1 - nudge)
  }
}

watched_quantiles <- function(real, law) {
  force(real)
  name <- paste0("quantile:", law)
  function(...) {
    values <- real(...)
    count(name, length(values))
    if (name %in% shifted_laws) values + if (law %in% of_whole_numbers) 1 else 1e-3 * (abs(values) + 1e-3) else values
  }
}

# A seed from the clock is replaced, so that a mark is the same on a rerun.
our_set_seed <- function(seed, ...) {
  is_chance <- is.null(seed) || isTRUE(abs(as.numeric(seed)[1] - as.numeric(Sys.time())) < 3600) ||
    any(c("Sys.time", "Sys.getpid", "proc.time") %in% all.names(substitute(seed)))
  if (is_chance) {
    seed <- next_seed()
  } else {
    has_set_seed <<- TRUE
    if (seed_salt) seed <- ((as.integer(seed) %% 2147483647) * 69621 + seed_salt) %% 2147483647
  }
  real_set_seed(seed, ...)
  note_position()
  invisible()
}

watch_draws <- function() {
  from_stats <- function(name) get(name, asNamespace("stats"))
  for (stem in names(laws)) {
    replace(paste0("r", stem), "stats", watched_sampler(from_stats(paste0("r", stem)), laws[[stem]]))
    replace(paste0("q", stem), "stats", watched_quantiles(from_stats(paste0("q", stem)), laws[[stem]]))
  }
  many <- from_stats("rbinom")
  one <- watched_sampler(environment(many)$real, "bernoulli")
  replace("rbinom", "stats", function(n, size, prob) if (isTRUE(all(size == 1))) one(n, size, prob) else many(n, size, prob))
  for (name in names(without_quantiles)) {
    replace(name, "stats", watched_sampler(from_stats(name), without_quantiles[[name]]))
  }
  replace("sample.int", "base", watched_sampler(sample.int, "discrete_uniform"))
  replace("set.seed", "base", our_set_seed)
}
