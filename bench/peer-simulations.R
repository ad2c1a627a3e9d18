# Times R on the studies of bench/studies.ts: drawing one and analysing it. Prints the milliseconds of processor time.
task <- commandArgs(trailingOnly = TRUE)
set.seed(1)

wedge <- function(sizes, correlation, iac = 0) {
  cells <- expand.grid(period = 1:5, cluster = seq_len(nrow(sizes)))
  cells$x <- as.numeric(cells$period > ceiling(4 * cells$cluster / nrow(sizes)))
  cell <- rep(seq_len(nrow(cells)), t(sizes))
  data <- transform(cells[cell, ], cluster = factor(cluster), period = factor(period))
  person <- as.integer(interaction(data$cluster, sequence(t(sizes))))
  root <- t(chol(0.05 * correlation))
  function() {
    shared <- root %*% matrix(rnorm(nrow(cells)), 5)
    own <- sqrt(iac) * rnorm(max(person))[person] + sqrt(1 - iac) * rnorm(length(cell))
    transform(data, y = 0.3 * x + shared[cell] + sqrt(0.95) * own)
  }
}
unequal <- 4 + outer(7 * 0:11, 5 * 0:4, "+") %% 13
nested <- 0.8 + diag(0.2, 5)

with_sandwiches <- function(draw) function() {
  data <- draw()
  fit <- lme4::lmer(y ~ x + period + (1 | cluster) + (1 | cluster:period), data)
  for (type in c("CR0", "CR1", "CR1p", "CR1S", "CR2", "CR3")) clubSandwich::vcovCR(fit, data$cluster, type)
}

# Two arms of 100, of whom a fifth have left by the last visit.
two_arms <- function(covariance) {
  visits <- nrow(covariance)
  data <- expand.grid(time = seq_len(visits) - 1, id = 1:200)
  data <- transform(data, x = id %% 2, visit = factor(time))
  root <- t(chol(covariance))
  function() {
    data$y <- c(root %*% matrix(rnorm(nrow(data)), visits))
    data[0.8^(data$time / (visits - 1)) > runif(200)[data$id], ]
  }
}
lags <- function(size) abs(outer(1:size, 1:size, "-"))

studies <- list(
  nested = function() with_sandwiches(wedge(unequal, nested)),
  cohort = function() with_sandwiches(wedge(unequal[, rep(1, 5)], nested, 0.5)),
  balanced = function() with_sandwiches(wedge(matrix(10, 8, 5), nested)),
  decay = function() {
    draw <- wedge(unequal, 0.8^lags(5))
    function() glmmTMB::glmmTMB(y ~ x + period + ar1(period + 0 | cluster), draw(), REML = TRUE)
  },
  logit = function() {
    draw <- wedge(unequal, 0.999 + diag(0.001, 5))
    function() {
      data <- transform(draw(), y = as.numeric(y > qnorm(0.7)))
      geepack::geeglm(y ~ x + period, binomial, data, id = cluster, corstr = "exchangeable")
    }
  },
  glmm = function() {
    cells <- transform(expand.grid(period = 1:5, cluster = 1:12), x = as.numeric(period > ceiling(cluster / 3)))
    function() {
      effects <- rnorm(12, sd = 0.3)[cells$cluster] + rnorm(60, sd = 0.15)
      cells$y <- rbinom(60, 50, plogis(qlogis(0.3) + log(1.5) * cells$x + effects))
      vcov(lme4::glmer(cbind(y, 50 - y) ~ x + factor(period) + (1 | cluster) + (1 | cluster:period), cells, binomial))
    }
  },
  slopes = function() {
    draw <- two_arms(0.5 + diag(0.5, 6) + 0.02 * outer(0:5, 0:5))
    function() vcov(lme4::lmer(y ~ time * x + (time | id), draw()))
  },
  final = function() {
    draw <- two_arms(0.5^lags(6))
    function() nlme::gls(y ~ visit * x, draw(), nlme::corAR1(form = ~ time | id))
  },
  mmrm = function() {
    draw <- two_arms(0.7 - 0.1 * lags(4) + diag(0.3, 4))
    function() nlme::gls(y ~ visit * x, draw(), nlme::corSymm(form = ~ time + 1 | id), nlme::varIdent(form = ~ 1 | visit))
  },
  # nlme has no DEX, so it fits a level for each person and AR1, which also have two parameters.
  cleaners = function() {
    data <- expand.grid(time = 0:14, id = 1:28)
    root <- t(chol(0.88^(lags(15)^0.12)))
    function() {
      data$dose <- ave(as.numeric(0.45 * rnorm(28)[data$id] + 0.89 * rnorm(420) > 0.25), data$id, FUN = cumsum)
      data$y <- c(root %*% matrix(rnorm(420), 15))
      nlme::lme(y ~ time + dose, data, ~ 1 | id, nlme::corAR1())
    }
  },
  arsenic = function() {
    id <- rep(1:92, each = 4)
    function() {
      x <- rnorm(92, 0.653, 2)[id]
      y <- as.numeric(sqrt(0.4) * rnorm(92)[id] + sqrt(0.6) * rnorm(368) < qnorm(plogis(-2.71662 + 0.4055 * x)))
      geepack::geeglm(y ~ x, binomial, id = id, corstr = "exchangeable")
    }
  }
)

study <- studies[[task[1]]]()
run <- function() suppressMessages(suppressWarnings(study()))
used <- function() sum(proc.time()[c("user.self", "sys.self")])
# Loading and compiling code is not part of the work.
for (warm_up in 1:2) run()
start <- used()
runs <- 0
while (runs < 10 || used() - start < 2) {
  run()
  runs <- runs + 1
}
cat(1000 * (used() - start) / runs)
