# Arguments: folder, sparse, rows, logistic, lambda, threshold. Prints the least time of the fit alone.
source(file.path(dirname(sub("--file=", "", grep("--file=", commandArgs(), value = TRUE))), "glmnet_data.R"))
times <- c()
while (length(times) < 7 && sum(times) < 1) {
  start <- Sys.time()
  fit <- suppressWarnings(glmnet(features, target, family = family,
    lambda = as.numeric(arguments[5]), thresh = as.numeric(arguments[6]), standardize = FALSE, intercept = FALSE, maxit = 1e7))
  times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
}
writeBin(as.numeric(fit$beta), path("glmnet-weights.bin"))
cat(min(times))
