# This file runs DFO's own R package SpawnIndex, unmodified, on tables held in memory.
#
# The package reads SQL Server through ODBC. Here its source files are loaded into an environment where
# every connection is one to a temporary SQLite file, so no server is contacted and no login is needed.
# Source spawn_index.R and spawn_package.R first, for the yearly totals, which DFO keeps outside the package.

# Without a time zone, lubridate asks systemd for one, which many containers lack.
if (!nzchar(Sys.getenv("TZ"))) Sys.setenv(TZ = "UTC")
options(dplyr.summarise.inform = FALSE)

# These are the package's names for the tables that it reads, and ours.
PACKAGE_TABLES <- list(
  sections = "Sections", locations = "Location", region_std = "RegionStd", section_std = "SectionStd",
  pool_std = "PoolStd", all_spawn = "tSSAllspawn", surface = "tSSSurface", transects = "tSSMacTrans",
  plants = "tSSMacPlant", alg_trans = "tSSVegTrans", stations = "tSSStations", algae = "tSSVegetation"
)

load_package <- function(folder) {
  imports <- new.env(parent = globalenv())
  for (entry in parseNamespaceFile(basename(folder), dirname(folder))$imports) {
    # The package uses Rdpack only for its help pages, and odbc is replaced below.
    if (entry[[1]] %in% c("odbc", "Rdpack")) next
    for (name in if (is.list(entry)) entry[[2]] else getNamespaceExports(entry)) {
      imports[[name]] <- getExportedValue(entry[[1]], name)
    }
  }
  # R never evaluates the arguments that this ignores, which name the server and the login.
  imports$dbConnect <- function(...) dfo$connection
  imports$dbDisconnect <- function(...) invisible(TRUE)
  dfo <- new.env(parent = imports)
  for (file in list.files(file.path(folder, "data"), "\\.(RData|rda)$", full.names = TRUE)) load(file, dfo)
  for (file in list.files(file.path(folder, "R"), "\\.R$", full.names = TRUE)) {
    if (basename(file) != "globals.R") sys.source(file, envir = dfo)
  }
  dfo
}

# Write the tables to a new SQLite file, with sections as three-character text, as DFO's server has them.
write_sqlite <- function(db, file = tempfile(fileext = ".sqlite")) {
  db$Sections$Section <- sprintf("%03d", as.integer(db$Sections$Section))
  for (name in c("Start", "End")) db$tSSAllspawn[[name]] <- format(db$tSSAllspawn[[name]], "%Y-%m-%d")
  connection <- DBI::dbConnect(RSQLite::SQLite(), file)
  on.exit(DBI::dbDisconnect(connection))
  for (name in unlist(PACKAGE_TABLES)) DBI::dbWriteTable(connection, name, db[[name]])
  file
}

package_tables <- function(dfo, where, areas, years) {
  run <- function(f, ...) f(db = list(), where = where, areas = areas, quiet = TRUE, ...)
  years <- years[1]:years[2]
  surface <- run(dfo$calc_surf_index, years = years, widths = run(dfo$load_width))
  macro <- run(dfo$calc_macro_index, years = years)
  under <- run(dfo$calc_under_index, years = years)
  transects <- mutate(under$eggs_trans, EggDensL = EggDens * Width)
  sums <- per(transects, c(PLACE, SPAWN), WidthTot = sum(Width), EggDensL = sum(EggDensL))
  tables <- list(
    surface_rows = rename(surface$eggs, Bed = Pool, EggLyrs = EggLayers),
    surface_spawn = surface$biomass_spawn,
    macro_transect = rename(macro$dat_trans, EggLyrs = EggLayers),
    macro_spawn = macro$biomass_spawn,
    under_transect = transects,
    under_spawn = left_join(under$biomass_spawn, sums, by = c(PLACE, SPAWN)),
    all_spawn = select(run(dfo$load_all_spawn, years = years), -geometry)
  )
  lapply(tables, mutate, across(c(StatArea, Section), as.numeric))
}

# This is as package_spawn_index(), with `dfo` from load_package() and `file` from write_sqlite().
original_package_index <- function(dfo, file, years, regions = NULL) {
  dfo$connection <- DBI::dbConnect(RSQLite::SQLite(), file)
  on.exit(DBI::dbDisconnect(dfo$connection))
  where <- list(schema = "main", tables = PACKAGE_TABLES, columns = lapply(PACKAGE_TABLES, function(name) "*"))
  coast <- dfo$load_area_data("All", db = list(), where = where, quiet = TRUE)
  areas <- if (is.null(regions)) coast else coast[coast$Region %in% regions, ]
  tables <- if (nrow(areas)) package_tables(dfo, where, areas, years) else list()
  named <- unique(na.omit(areas$Region))
  # DFO picks Area 10 out of the whole coast's results.
  if ("A10" %in% setdiff(regions, named)) {
    area_10 <- package_tables(dfo, where, coast[as.numeric(coast$Section) %in% AREA_10, ], years)
    for (name in names(area_10)) {
      tables[[name]] <- bind_rows(tables[[name]], mutate(area_10[[name]], Region = "A10"))
    }
    named <- c(named, "A10")
  }
  c(tables, package_yearly_tables(tables, named, years))
}
