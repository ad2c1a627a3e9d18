# Times lme4 with clubSandwich, nlme and geepack on the work that bench/run.ts gives sigmatilde. Prints milliseconds.
suppressMessages({
  library(lme4)
  library(clubSandwich)
  library(geepack)
  library(nlme)
})
task <- commandArgs(trailingOnly = TRUE)
set.seed(1)

fit_with_sandwiches <- function(formula, data) {
  fit <- suppressMessages(suppressWarnings(lmer(formula, data)))
  for (type in c("CR0", "CR1", "CR1p", "CR1S", "CR2", "CR3")) vcovCR(fit, cluster = data$cluster, type = type)
}
exchangeable <- y ~ x + period + (1 | cluster)
nested <- y ~ x + period + (1 | cluster) + (1 | cluster:period)

# A stepped wedge with ICCs of 0.01 and 0.05, a cluster autocorrelation of 0.8 and an error SD of 1.
draw <- function(clusters, periods, size) {
  data <- expand.grid(person = seq_len(size), period = seq_len(periods), cluster = seq_len(clusters))
  data$x <- as.numeric(data$period > (data$cluster - 1) %% (periods - 1) + 1)
  cell <- (data$cluster - 1) * periods + data$period
  data$y <- rnorm(clusters, sd = 0.09)[data$cluster] + rnorm(clusters * periods, sd = 0.045)[cell] +
    data$x * rnorm(clusters, sd = 0.21)[data$cluster] + rnorm(nrow(data))
  transform(data, cluster = factor(cluster), period = factor(period))
}
elapsed <- function(work) 1000 * system.time(work)[["elapsed"]]

fit_with_sandwiches(nested, draw(8, 5, 10)) # Loading code is not part of the work.
if (task[1] == "simulate") {
  n <- as.numeric(task[-1])
  cat(elapsed(for (run in seq_len(n[4])) {
    data <- draw(n[1], n[2], n[3])
    fit_with_sandwiches(exchangeable, data)
    fit_with_sandwiches(nested, data)
  }) / n[4])
} else {
  data <- transform(read.csv(task[2]), y = outcome, x = treatment)
  factors <- data
  for (name in intersect(c("cluster", "period", "time"), names(data))) factors[[name]] <- factor(data[[name]])
  # The median of five, since these take under a second or so.
  repeated <- function(work) median(replicate(5, elapsed(work())))
  cat(switch(task[1],
    fit = elapsed(fit_with_sandwiches(nested, factors)),
    gee = repeated(function() geeglm(y ~ x + period, id = cluster, data = data, corstr = "exchangeable")),
    # Without sandwiches, which take minutes here.
    cohort = elapsed(suppressWarnings(lmer(update(nested, ~ . + (1 | cluster:subject)), transform(factors, subject = factor(subject))))),
    # Without Kenward-Roger, which nlme lacks.
    mmrm = repeated(function() {
      gls(y ~ time * x, factors, corSymm(form = ~ as.integer(time) | subject), varIdent(form = ~ 1 | time))
    })
  ))
}
