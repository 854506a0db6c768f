hours <- read.csv("repairs.csv")$hours
se_median <- sd(replicate(1000, median(sample(hours, replace = TRUE))))

mean_wait <- function(customers, arrival, service) {
  # Lindley's recursion, as a random walk less its lowest point so far.
  walk <- c(0, cumsum(rexp(customers - 1, service) - rexp(customers - 1, arrival)))
  mean(walk - cummin(walk))
}

metropolis <- function(n) {
  x <- numeric(n)
  steps <- rnorm(n, sd = 2)
  bars <- log(runif(n))
  for (i in 2:n) {
    y <- x[i - 1] + steps[i]
    x[i] <- if (bars[i] < (x[i - 1]^4 - y^4) / 4) y else x[i - 1]
  }
  x
}
