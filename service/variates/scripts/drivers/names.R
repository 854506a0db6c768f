# The global names that a statement reads and sets.

preparing <- c("library", "require", "source", "attach", "options", "load", "data", "RNGkind", "RNGversion",
               "p_load", "setwd", "list2env")

names_in <- function(statement) {
  reads <- assigns <- called <- character()

  # Gives the names that are set once `code` has run, which from then on are not read from outside.
  walk <- function(code, set, is_local) {
    if (is.name(code)) {
      if (!as.character(code) %in% c("", set)) reads <<- c(reads, as.character(code))
      return(set)
    }
    if (!is.call(code)) return(set)
    head <- if (is.name(code[[1]])) as.character(code[[1]]) else ""
    parts <- as.list(code)
    if (!is_local) called <<- c(called, utils::tail(all.names(code[[1]]), 1))
    if (head == "function") {
      inner <- c(set, names(code[[2]]))
      for (part in c(code[[3]], given(as.list(code[[2]])))) inner <- walk(part, inner, TRUE)
      return(set)
    }
    if (head %in% c("<-", "=", "<<-", "for") && length(code) >= 3) {
      set <- walk(code[[3]], set, is_local)
      target <- code[[2]]
      if (is.call(target)) set <- walk(target, set, is_local)
      while (is.call(target) && length(target) > 1) target <- target[[2]]
      if (!is_local) assigns <<- c(assigns, as.character(target)[1])
      if (head != "<<-") set <- c(set, as.character(target)[1])
      parts <- parts[-(1:3)]
    }
    if (head %in% c("$", "@")) parts <- parts[2]
    if (head %in% c("::", ":::", "~", "quote")) parts <- list()
    for (part in given(parts)) set <- walk(part, set, is_local)
    set
  }
  given <- function(parts) parts[!vapply(parts, identical, NA, quote(expr = ))]

  try(walk(statement, character(), FALSE), silent = TRUE)
  if (any(c("lapply", "sapply") %in% called)) called <- c(called, intersect(reads, c("library", "require")))
  head <- if (is.call(statement)) as.character(statement[[1]])[1] else ""
  is_plain <- head %in% c("<-", "=", "<<-", "for") && length(statement) >= 3 && !is.call(statement[[2]])
  is_function <- is_plain && is.call(statement[[3]]) && identical(statement[[3]][[1]], quote(`function`))
  list(
    reads = I(substr(unique(reads), 1, 200)),
    assigns = I(substr(unique(assigns), 1, 200)),
    defines = I(if (is_plain) substr(as.character(statement[[2]]), 1, 200)),
    is_function = is_function,
    prepares = !is_function && any(preparing %in% called)
  )
}
