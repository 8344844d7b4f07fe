# Writes the files beside it, which hold simulated numbers: Rscript make.R
ages <- c("15-19", "20-24", "25-29")
rates <- array(1:12 / 100, c(3, 2, 2), list(age = ages, year = 2015:2016, region = c("Åland", "South")))
saveRDS(rates, "array.rds", compress = "xz")

frame <- data.frame(year = 2015:2017, age = factor(c("20-24", NA, "15-19"), rev(ages)), rate = c(0.5, NA, 0.25))
frame$place <- iconv(c("Åland", "South", NA), "UTF-8", "latin1")
frame$sex <- structure(c(2, 2, 1), labels = c(Men = 1, Women = 2), label = "Sex of parent", class = "haven_labelled")
frame$day <- as.Date("2015-12-31")
saveRDS(frame, "frame.rds")
saveRDS(frame, "frame-ascii.rds", ascii = TRUE, compress = FALSE, version = 2)

Counts <- setClass("Counts", contains = "array", representation(source = "character"))
south.births <- Counts(array(1:6, c(3, 2), list(ages, 2015:2016)), source = "simulated")
wide <- data.frame(`2015` = 1:3, `2016` = 4:6, row.names = ages, check.names = FALSE)
study <- list(seed = 1, wide = wide)
helper <- function(x) x + 1
save(south.births, study, helper, ages, file = "several.RData", compress = "bzip2")

saveRDS(ages, "vector.rds")
saveRDS(1:2e9, "long-sequence.rds")
