# One fit job in R: Rscript job.R ASM_R LIBRARY INPUT_RDS OUT_CSV TOLERANCE
# It is handed its starting point and writes CSV, both of which cost less than what the Python job does.
arguments <- commandArgs(trailingOnly = TRUE)
suppressMessages(library(TMB))
source(arguments[1])
dyn.load(arguments[2])
input <- readRDS(arguments[3])
object <- asm_object(input[[1]], input[[2]], input[[3]])
fit <- asm_fit(object, as.numeric(arguments[5]))
write.csv(data.frame(objective = fit$objective, object$report(fit$par)), arguments[4])
