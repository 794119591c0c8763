# This is R's side of spawn_index.py. Its arguments are a task, the folder reference_r, the survey's folder,
# and the folder of DFO's script or package, or "" for the R reference.
# It prints CPU seconds: from tables in memory, from files, and for the whole process.

arguments <- commandArgs(trailingOnly = TRUE)
task <- arguments[1]
survey <- arguments[3]
use <- function(name) source(file.path(arguments[2], name))
cpu_s <- function() sum(proc.time()[c("user.self", "sys.self")])
quietly <- function(value) suppressMessages(suppressWarnings(value))

read_survey <- function() {
  files <- list.files(survey, "csv$", full.names = TRUE)
  db <- setNames(lapply(files, read.csv, na.strings = ""), sub(".csv$", "", basename(files)))
  for (name in c("Start", "End")) db$tSSAllspawn[[name]] <- as.POSIXct(db$tSSAllspawn[[name]], tz = "UTC")
  db
}

use("spawn_index.R")
if (task == "script") {
  compute <- spawn_index
  if (nzchar(arguments[4])) {
    use("original.R")
    dfo <- load_original(arguments[4])
    compute <- function(db) original_spawn_index(dfo, db)
  }
  started <- cpu_s()
  db <- read_survey()
  loaded <- cpu_s()
  stopifnot(nrow(quietly(compute(db))$all_spawn) == nrow(db$tSSAllspawn))
} else {
  use("spawn_package.R")
  use("original_package.R")
  sqlite_file <- file.path(survey, "survey.sqlite")
  # The package reads a database, so one is made beforehand, in a process that is not timed.
  if (task == "sqlite") write_sqlite(read_survey(), sqlite_file) else dfo <- load_package(arguments[4])
  started <- loaded <- cpu_s()
  if (task == "package") {
    stopifnot(nrow(quietly(original_package_index(dfo, sqlite_file, c(1951, 2018)))$yearly) > 0)
  }
}
cat(cpu_s() - loaded, cpu_s() - started, cpu_s(), "\n")
