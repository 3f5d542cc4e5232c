# The chance that the largest t statistic of a series of visits exceeds a bound. The means are a first-order
# autoregression, so each integral is a chain of Gauss rules, which is far more accurate than mvtnorm can be here.
# It runs for some minutes.
source("helpers.r")

gauss <- function(count) {
  steps <- seq_len(count - 1)
  jacobi <- matrix(0, count, count)
  jacobi[cbind(steps + 1, steps)] <- steps / sqrt(4 * steps^2 - 1)
  parts <- eigen(jacobi, symmetric = TRUE)
  function(from, to) list(x = from + (to - from) * (parts$values + 1) / 2, w = (to - from) * parts$vectors[1, ]^2)
}
rule <- gauss(56)

# From the values `x` of the first visit with masses `mass`, the chance that each later one stays within its limits.
stays <- function(x, mass, rho, lower, upper) {
  for (visit in seq_along(upper)) {
    at <- rule(max(lower[visit], -7), max(min(upper[visit], 7), lower[visit], -7))
    mass <- at$w * drop(dnorm(outer(at$x, rho * x, "-"), sd = sqrt(1 - rho^2)) %*% mass)
    x <- at$x
  }
  sum(mass)
}
normal_inside <- function(w, visits, rho, sides, baseline) {
  first <- rule(-7, 7)
  upper <- w * if (baseline) sqrt(2 - 2 * rho^seq_len(visits - 1)) else rep(1, visits)
  lower <- if (sides == 2) -upper else upper - Inf
  if (!baseline) return(stays(first$x, first$w * dnorm(first$x), rho, lower, upper))
  sum(first$w * dnorm(first$x) * sapply(first$x, function(x) stays(x, 1, rho, x + lower, x + upper)))
}
case <- function(visits, rho, sides, baseline, df, t) {
  s <- gauss(40)(sqrt(qchisq(1e-10, df) / df), sqrt(qchisq(1 - 1e-10, df) / df))
  density <- s$w * 2 * df * s$x * dchisq(df * s$x^2, df)
  p <- sapply(t, function(bound) 1 - sum(density * sapply(bound * s$x, normal_inside, visits, rho, sides, baseline)))
  list(visits = visits, rho = rho, sides = sides, baseline = baseline, df = df, t = t, p = p)
}

write_reference("visits",
  cases = list(
    case(7, .8, 2, TRUE, 5, c(.3, 1.2, 2.5, 6)),
    case(9, .6, 1, TRUE, 25, c(-1, 0, .4, 1.5, 3)),
    case(7, -.5, 1, FALSE, 12, c(-.2, 0, .8, 1.6, 3.5)),
    case(16, .7, 2, TRUE, 60, c(.8, 1.6, 2.2, 3.3)),
    case(24, .8, 1, TRUE, 200, c(-.5, .5, 1.5, 2.8)),
    case(40, .8, 2, TRUE, 100, c(1.2, 1.9, 2.5, 3.4)),
    case(16, -.3, 1, FALSE, 40, c(.7, 1.6, 3))
  )
)
