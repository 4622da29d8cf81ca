# Mclust with its defaults on each set. Arguments: the input, the output, the most clusters.
# Input: set, then a column a time. Output: set, seconds, label.
suppressPackageStartupMessages(library(mclust))
arguments <- commandArgs(trailingOnly = TRUE)
sets <- read.delim(arguments[1])
counts <- seq_len(as.integer(arguments[3]))

invisible(Mclust(sets[sets$set == sets$set[1], -1], G = 1:2, verbose = FALSE)) # Warm up.
results <- lapply(split(sets, sets$set), function(one) {
  values <- as.matrix(one[, -1])
  start <- Sys.time()
  fit <- Mclust(values, G = counts, verbose = FALSE)
  seconds <- as.numeric(Sys.time() - start, units = "secs")
  data.frame(set = one$set, seconds = seconds, label = fit$classification)
})
write.table(do.call(rbind, results), arguments[2], sep = "\t", row.names = FALSE, quote = FALSE)
