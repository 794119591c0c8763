# Tables to and from Python, as plain vectors: numbers with NaN for missing, and text with "".

# A table as RODBC would deliver it.
from_python <- function(columns, kinds) {
  typed <- Map(columns, kinds, f = function(x, kind) {
    if (kind == "text") return(replace(x, x == "", NA))
    x[is.na(x)] <- NA
    switch(kind, integer = as.integer(x), date = as.POSIXct(x, origin = "1970-01-01", tz = "UTC"), x)
  })
  as.data.frame(typed, stringsAsFactors = FALSE)
}

to_python <- function(table) {
  lapply(table, function(x) {
    if (inherits(x, c("POSIXt", "Date"))) x <- format(x, "%Y-%m-%d")
    if (is.factor(x)) x <- as.character(x)
    if (is.character(x)) replace(x, is.na(x), "") else replace(as.numeric(x), is.na(x), NaN)
  })
}

# The value of a call, or its error, without R printing either.
attempt <- function(f, ...) {
  tryCatch(
    list(value = suppressMessages(suppressWarnings(f(...)))),
    error = function(e) list(error = conditionMessage(e))
  )
}
