# Arguments: folder, sparse, rows, logistic, lambda, threshold. Prints the least time of the fit alone.
suppressMessages(library(glmnet))
arguments <- commandArgs(trailingOnly = TRUE)
path <- function(name) file.path(arguments[1], name)
doubles <- function(name) readBin(path(name), "double", file.size(path(name)) / 8)
features <- if (arguments[2] == "True") {
  as(as(readMM(path("glmnet.mtx")), "CsparseMatrix"), "dMatrix")
} else {
  matrix(doubles("glmnet.bin"), nrow = as.integer(arguments[3]))
}
target <- doubles("glmnet-target.bin")
times <- c()
while (length(times) < 7 && sum(times) < 1) {
  start <- Sys.time()
  fit <- suppressWarnings(glmnet(features, target, family = if (arguments[4] == "True") "binomial" else "gaussian",
    lambda = as.numeric(arguments[5]), thresh = as.numeric(arguments[6]), standardize = FALSE, intercept = FALSE, maxit = 1e7))
  times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
}
writeBin(as.numeric(fit$beta), path("glmnet-weights.bin"))
cat(min(times))
