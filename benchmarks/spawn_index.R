# R's side of spawn_index.py. Arguments: reference_r, the survey's folder, and DFO's folder or "".
# Prints CPU seconds: from tables in memory, from CSV files, and for the whole process.

arguments <- commandArgs(trailingOnly = TRUE)
cpu_s <- function() sum(proc.time()[c("user.self", "sys.self")])

source(file.path(arguments[1], "spawn_index.R"))
compute <- spawn_index
if (nzchar(arguments[3])) {
  source(file.path(arguments[1], "original.R"))
  dfo <- load_original(arguments[3])
  compute <- function(db) original_spawn_index(dfo, db)
}

started <- cpu_s()
files <- list.files(arguments[2], "csv$", full.names = TRUE)
db <- setNames(lapply(files, read.csv, na.strings = ""), sub(".csv$", "", basename(files)))
for (name in c("Start", "End")) db$tSSAllspawn[[name]] <- as.POSIXct(db$tSSAllspawn[[name]], tz = "UTC")
loaded <- cpu_s()
tables <- suppressMessages(suppressWarnings(compute(db)))
stopifnot(nrow(tables$all_spawn) == nrow(db$tSSAllspawn))
cat(cpu_s() - loaded, cpu_s() - started, cpu_s(), "\n")
