# Lines that make sense only on their author's machine.

lacking <- NULL  # the error of a package that require() did not find

ignore_other_machines <- function() {
  nothing <- function(...) invisible()
  for (name in c("install.packages", "update.packages", "View", "browseURL", "help", "?")) {
    replace(name, "utils", nothing)
  }
  screens <- attach(NULL, name = "screens")
  for (name in c("windows", "win.graph", "quartz", "x11", "X11")) screens[[name]] <- function(...) grDevices::dev.new()

  real_setwd <- setwd
  replace("setwd", "base", function(dir) {
    is_ours <- isTRUE(try(startsWith(normalizePath(dir, "/", TRUE), file.path(home, "work")), silent = TRUE))
    if (is_ours) real_setwd(dir) else invisible(getwd())
  })

  leave <- function(...) stop(errorCondition("The script calls quit().", class = "quit"))
  for (name in c("q", "quit")) replace(name, "base", leave)

  real_require <- require
  replace("require", "base", function(package, ..., character.only = FALSE) {
    name <- if (character.only) package else as.character(substitute(package))
    is_there <- real_require(name, ..., character.only = TRUE)
    if (!is_there) lacking <<- packageNotFoundError(name, NULL)
    invisible(is_there)
  })

  # A helper file is run as the main one is, on past its errors, of which the first is then raised.
  replace("source", "base", function(file, local = FALSE, ...) {
    place <- if (isTRUE(local)) parent.frame() else if (is.environment(local)) local else globalenv()
    first <- value <- NULL
    for (code in parse(file, keep.source = FALSE, encoding = "UTF-8")) {
      value <- tryCatch(eval(code, place), error = function(error) if (is.null(first)) first <<- error)
    }
    if (!is.null(first)) stop(first)
    invisible(list(value = value, visible = FALSE))
  })
}
