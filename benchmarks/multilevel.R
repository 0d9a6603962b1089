# Fits the multilevel model with glmmTMB, and prints the CPU seconds taken and -2 log L.
suppressMessages(library(glmmTMB))
cells <- read.csv(commandArgs(trailingOnly = TRUE)[1], stringsAsFactors = TRUE)
cells$t <- log1p(cells$age_start)
cells$t2 <- cells$t^2
seconds <- system.time(fit <- suppressWarnings(glmmTMB(
  deaths ~ t + t2 + offset(log(exposure)) + (t + t2 | gestation / birthweight / apgar),
  family = poisson, data = cells, se = FALSE
)))[c("user.self", "sys.self")]
cat(sum(seconds), format(2 * fit$fit$objective, nsmall = 3))
