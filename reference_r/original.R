# This file runs DFO's own SpawnIndex.R, unmodified, on tables held in memory.
#
# The script reads an Access file through RODBC, which needs Windows, and takes its settings from
# global variables. It is sourced here into an environment that supplies both.
# Needs spawn_index.R, for the yearly totals, which DFO keeps outside these two files.

# Without a time zone, lubridate asks systemd for one, which many containers lack.
if (!nzchar(Sys.getenv("TZ"))) Sys.setenv(TZ = "UTC")
suppressPackageStartupMessages(library(tidyverse))
suppressPackageStartupMessages(library(lubridate))
options(dplyr.summarise.inform = FALSE)

TABLE_NAMES <- list(
  sections = "Sections", locations = "Location", regionStd = "RegionStd", sectionStd = "SectionStd",
  poolStd = "PoolStd", intensity = "Intensity", surface = "tSSSurface", allSpawn = "tSSAllspawn",
  plants = "tSSMacPlant", transects = "tSSMacTrans", algTrans = "tSSVegTrans",
  stations = "tSSStations", algae = "tSSVegetation", typeAlg = "tSSTypeVegetation"
)

load_original <- function(folder) {
  dfo <- new.env(parent = globalenv())
  dfo$odbcConnectAccess <- function(access.file) access.file
  dfo$odbcClose <- function(channel) invisible(TRUE)
  dfo$sqlFetch <- function(channel, sqtable) dfo$database[[sqtable]]
  # Stand-ins for the lettercase package, which Debian does not have. Its title case never lowers a
  # letter, which is why "DIVE" is not counted.
  dfo$str_uppercase <- toupper
  dfo$str_title_case <- function(text) {
    gsub("\\b([a-z])(?=[a-z])", "\\U\\1", gsub("[ _]+", " ", text), perl = TRUE)
  }
  for (file in c("Functions.R", "SpawnIndex.R")) {
    capture.output(sys.source(file.path(folder, file), envir = dfo))
  }
  dfo
}

configure_original <- function(dfo, db, years, adjust_widths) {
  years <- years[1]:years[2]
  list2env(envir = dfo, list(
    database = db, yrRange = years, intenseYrs = years[years < 1979], rescaleYrs = years[years < 1951],
    transectSwath = 2, doAdjWidth = adjust_widths, adjWidthYrs = 2003:2013, adjWidthFrac = 0.075,
    convFac = list(ft2m = 0.3048), newSurvYr = 1988, sectionSub = NA,
    inCRS = "+init=epsg:4326", outCRS = "+init=epsg:3005"
  ))
}

# LoadAreaData also projects coordinates, with packages that CRAN has retired, and knows only DFO's regions.
# Where it cannot run the reference picks the locations, and everything after that is still the original's.
original_areas <- function(dfo, where, region, sar) {
  usable <- function(name) require(name, character.only = TRUE, quietly = TRUE)
  if (region %in% c(names(REGIONS), "JS") && usable("sp") && usable("rgdal")) {
    dfo$region <- region
    capture.output(areas <- dfo$LoadAreaData(where))
    return(areas)
  }
  region_places(dfo$database, region, sar) %>%
    mutate(SAR = sar, Group = NA, Eastings = Longitude, Northings = Latitude)
}

original_region <- function(dfo, region, sar) {
  where <- list(loc = ".", db = "survey", fns = TABLE_NAMES)
  dfo$areas <- areas <- original_areas(dfo, where, region, sar)
  conversion <- dfo$CalcEggConversion(PARAMETERS$fecundity, PARAMETERS$proportion_female)
  surface <- dfo$CalcSurfSpawn(where, areas, conversion)
  macro <- dfo$CalcMacroSpawn(where, areas, conversion)
  under <- dfo$CalcUnderSpawn(where, areas, conversion)
  lapply(FUN = ungroup, list(
    surface_rows = surface$eggs, surface_spawn = surface$biomassSpawn,
    macro_transect = macro$datTrans, macro_spawn = macro$biomassSpawn,
    under_transect = under$eggsTrans, under_spawn = under$biomassSpawn,
    all_spawn = dfo$GetAllSpawn(where, areas)
  ))
}

# As spawn_index(), with `dfo` from load_original().
original_spawn_index <- function(dfo, db, years = c(1951, 2018), regions = REGIONS, adjust_widths = FALSE) {
  configure_original(dfo, db, years, adjust_widths)
  in_each_region(regions, years, function(region, sar) original_region(dfo, region, sar))
}
