# One mixed-effect smoothing spline for each set. Arguments: the input, the output, grid points.
# Input: set, gene, time, value. Output: set, seconds, time, mean, standard_error.
library(gss)
arguments <- commandArgs(trailingOnly = TRUE)
sets <- read.delim(arguments[1])

fit_one <- function(one) {
  one$gene <- factor(one$gene)
  # A basis function at each distinct time is exact and the fastest; alpha = 1 is plain GCV.
  ssanova(value ~ time,
    random = ~ 1 | gene, data = one, alpha = 1, id.basis = which(!duplicated(one$time))
  )
}
invisible(fit_one(sets[sets$set == sets$set[1], ])) # Warm up.
results <- lapply(split(sets, sets$set), function(one) {
  grid <- data.frame(time = seq(min(one$time), max(one$time), length.out = as.integer(arguments[3])))
  start <- Sys.time()
  fit <- fit_one(one)
  seconds <- as.numeric(Sys.time() - start, units = "secs")
  curve <- predict(fit, grid, se.fit = TRUE)
  data.frame(
    set = one$set[1], seconds = seconds, time = grid$time,
    mean = curve$fit, standard_error = curve$se.fit
  )
})
write.table(do.call(rbind, results), arguments[2], sep = "\t", row.names = FALSE, quote = FALSE)
