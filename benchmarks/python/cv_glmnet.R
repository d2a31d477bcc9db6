# Arguments: folder, sparse, rows, logistic. Prints the time of cv.glmnet at its defaults with five folds, and writes
# the intercept and the coefficients at the least held-out loss.
source(file.path(dirname(sub("--file=", "", grep("--file=", commandArgs(), value = TRUE))), "glmnet_data.R"))
times <- c()
while (length(times) < 3 && sum(times) < 3) {
  set.seed(1)
  start <- Sys.time()
  fit <- suppressWarnings(cv.glmnet(features, target, family = family, nfolds = 5))
  times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
}
writeBin(as.numeric(coef(fit, s = "lambda.min")), path("glmnet-weights.bin"))
cat(min(times))
