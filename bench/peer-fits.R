# Times lme4 with clubSandwich, nlme and geepack on a file of data from bench/run.ts. Prints the milliseconds of processor time.
task <- commandArgs(trailingOnly = TRUE)
data <- transform(read.csv(task[2]), y = outcome, x = treatment)
factors <- data
for (name in intersect(c("cluster", "period", "time", "subject"), names(data))) factors[[name]] <- factor(data[[name]])
nested <- y ~ x + period + (1 | cluster) + (1 | cluster:period)

work <- switch(task[1],
  fit = function() {
    fit <- lme4::lmer(nested, factors)
    for (type in c("CR0", "CR1", "CR1p", "CR1S", "CR2", "CR3")) clubSandwich::vcovCR(fit, factors$cluster, type)
  },
  glmm = function() vcov(lme4::glmer(update(nested, cbind(y, trials - y) ~ .), factors, binomial)),
  gee = function() geepack::geeglm(y ~ x + period, id = cluster, data = data, corstr = "exchangeable"),
  # Without sandwiches, which take minutes here.
  cohort = function() lme4::lmer(update(nested, ~ . + (1 | cluster:subject)), factors),
  # Without Kenward-Roger, which nlme lacks.
  mmrm = function() {
    nlme::gls(y ~ time * x, factors, nlme::corSymm(form = ~ as.integer(time) | subject), nlme::varIdent(form = ~ 1 | time))
  }
)
used <- function() sum(system.time(suppressMessages(suppressWarnings(work())))[c("user.self", "sys.self")])
# The first call also loads code, which matters only where the work is short.
first <- used()
cat(1000 * if (first > 60) first else median(replicate(3, used())))
