# Reads what peers.py wrote. The first arguments: folder, sparse, rows, logistic.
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
family <- if (arguments[4] == "True") "binomial" else "gaussian"
