# Arguments: folder, rows, tolerance. Prints the time of the fit alone.
suppressMessages(library(mixsqp))
arguments <- commandArgs(trailingOnly = TRUE)
file <- file.path(arguments[1], "mixsqp.bin")
likelihoods <- matrix(readBin(file, "double", file.size(file) / 8), nrow = as.integer(arguments[2]))
start <- Sys.time()
fit <- suppressWarnings(mixsqp(likelihoods, control = list(verbose = FALSE, convtol.sqp = as.numeric(arguments[3]))))
cat(as.numeric(Sys.time() - start, units = "secs"))
writeBin(fit$x, file.path(arguments[1], "mixsqp-weights.bin"))
