# Runs a script's statements on request. Our own state lives where rm(list = ls()) cannot reach it.
local(envir = new.env(parent = baseenv()), {
  arguments <- commandArgs(trailingOnly = TRUE)
  marker <- arguments[2]
  home <- getwd()
  for (part in c("draws.R", "names.R", "values.R", "elsewhere.R")) {
    sys.source(file.path(arguments[1], "drivers", part), environment(), keep.source = FALSE)
  }
  main <- folder <- last_value <- NULL
  parsed <- before <- list()
  shows <- is_quiet <- FALSE
  most_figures <- 12
  usual_options <- options()

  parse_at <- function(text, line) {
    lines <- strsplit(paste0(strrep("\n", line - 1), text), "\n", fixed = TRUE)[[1]]
    parse(text = lines, srcfile = srcfilecopy("<main>", lines), keep.source = TRUE, encoding = "UTF-8")
  }

  # The line of the innermost call that the script itself makes.
  line_among <- function(calls) {
    for (call in rev(calls)) {
      place <- attr(call, "srcref")
      if (identical(attr(place, "srcfile")$filename, "<main>")) return(as.integer(place)[1])
    }
    0L
  }

  failure_of <- function(error, line) {
    message <- paste(conditionMessage(error), collapse = " ")
    kind <- if (inherits(error, "packageNotFoundError")) "package"
      else if (inherits(error, "quit")) "exit"
      else if (grepl("cannot allocate|memory exhausted", message)) "memory"
      else if (grepl("cannot open|No such file|does not exist|choice cancelled", message)) "file"
      else "error"
    list(kind = kind, message = message, line = line, name = if (kind == "package") error$package[1] else "",
         is_soft = kind == "exit" || identical(error, lacking))
  }

  # NULL, or the failure that ended `code`.
  attempt <- function(code) {
    line <- 0L
    lacking <<- NULL
    hush <- function(restart) function(condition) if (is_quiet) tryInvokeRestart(restart)
    tryCatch({
      withCallingHandlers(code, error = function(error) line <<- line_among(sys.calls()),
                          message = hush("muffleMessage"), warning = hush("muffleWarning"))
      if (!is.null(lacking)) failure_of(lacking, 0L)
    }, error = function(error) failure_of(error, line))
  }

  open_device <- function(...) {
    if (shows && capabilities("cairo")) {
      pattern <- sprintf("figure-%03d-%%03d.png", length(list.files(home, "^figure-")))
      grDevices::png(file.path(home, pattern), 640, 480, type = "cairo")
    } else {
      grDevices::pdf(NULL)
    }
  }

  changed_names <- function() {
    now <- as.list.environment(globalenv())
    same <- vapply(names(now), function(name) identical(now[[name]], before[[name]]), NA)
    before <<- now
    names(now)[!same]
  }

  jobs <- list(
    start = function(file, is_quiet, ...) {
      is_quiet <<- is_quiet
      file.copy(file.path(arguments[1], "home", "work"), home, recursive = TRUE, copy.mode = FALSE)
      main <<- file
      folder <<- dirname(file.path(home, "work", file))
      watch_draws()
      ignore_other_machines()
      list()
    },

    parse = function(text, line, key, ...) {
      code <- tryCatch(suppressWarnings(parse_at(text, line)), error = identity)
      if (inherits(code, "error")) {
        first <- strsplit(conditionMessage(code), "\n")[[1]][1]
        at <- regmatches(first, regexec("^<main>:(\\d+):\\d+: (.*)", first))[[1]]
        if (!length(at)) at <- c("", line, first)
        return(list(failure = list(kind = "syntax", message = at[3], line = as.integer(at[2]))))
      }
      parsed[[as.character(key)]] <<- code
      lines <- vapply(attr(code, "srcref"), function(place) as.integer(place)[1], 0L)
      list(statements = I(lapply(seq_along(code), function(i) c(line = lines[i], names_in(code[[i]])))))
    },

    reset = function(seed, given, shows, ...) {
      grDevices::graphics.off()
      while (sink.number()) sink()
      rm(list = ls(globalenv(), all.names = TRUE), envir = globalenv())
      options(usual_options)
      options(device = open_device, warn = 1)
      setwd(folder)
      shows <<- shows
      list2env(as.list(given), globalenv())
      before <<- as.list.environment(globalenv())
      start_stream(seed, kind = "default", normal.kind = "default", sample.kind = "default")
      list()
    },

    run = function(key, place, condition, is_inline, seed = NULL, ...) {
      code <- parsed[[as.character(key)]]
      if (is.null(code)) return(list(unknown = I("text")))
      tamper(...)
      if (!is.null(seed)) start_stream(seed)
      failure <- attempt({
        if (condition == "TRUE" || !isFALSE(try(eval(str2lang(condition), globalenv()), silent = TRUE))) {
          result <- withVisible(eval(code[[place + 1]], globalenv()))
          if (!is_inline) last_value <<- result$value
          if (result$visible && shows && !is_inline) eval(call("print", call("quote", result$value)), globalenv())
        }
      })
      c(list(failure = failure, changed = I(if (shows) changed_names())), tally())
    },

    evaluate = function(text, given, seeds, salt, is_variable, ...) {
      code <- tryCatch(parse(text = text, keep.source = FALSE), error = identity)
      if (inherits(code, "error")) return(list(failure = list(kind = "syntax", message = conditionMessage(code))))
      wanted <- setdiff(unlist(lapply(code, function(each) unclass(names_in(each)$reads))), names(given))
      is_plain <- is_variable && is.name(code[[1]])
      known <- vapply(as.character(wanted), exists, NA, envir = globalenv(), inherits = !is_plain)
      if (!all(known)) return(list(unknown = I(wanted[!known])))
      tamper(salt = salt, ...)
      values <- character(length(seeds))
      done <- 0
      failure <- attempt(for (seed in seeds) {
        start_stream(seed, salted = salt != 0)
        values[done + 1] <- value_text(eval(code, list2env(as.list(given), parent = globalenv())))
        done <- done + 1
      })
      c(list(failure = failure, values = as_written(values[seq_len(done)])), tally())
    },

    figures = function(...) {
      grDevices::graphics.off()
      shows <<- FALSE
      saved <- setdiff(list.files(file.path(home, "work"), "\\.png$", recursive = TRUE),
                       list.files(file.path(arguments[1], "home", "work"), recursive = TRUE))
      files <- c(list.files(home, "^figure-", full.names = TRUE), file.path(home, "work", saved))
      files <- files[file.size(files) %in% 9:2^20]
      texts <- vapply(utils::head(files, most_figures), function(file) paste(readBin(file, "raw", 2^20), collapse = ""), "")
      list(figures = I(unname(texts[startsWith(texts, "89504e47")])))
    },

    leavings = function(...) {
      held <- Filter(holds_numbers, as.list.environment(globalenv(), sorted = TRUE))
      variables <- Map(function(name, x) list(name = name, shape = I(shape_of(x))), names(held), held)
      list(values = as_written(value_text(last_value)), variables = I(unname(variables)))
    }
  )

  repeat {
    requests <- file("stdin")  # opened each time, as closeAllConnections() would close it
    request <- readLines(requests, 1, encoding = "UTF-8")
    close(requests)
    if (!length(request)) break
    request <- eval(parse(text = request, keep.source = FALSE, encoding = "UTF-8"), baseenv())
    reply <- json(do.call(jobs[[request$do]], request[-1]))
    flush(stdout())
    if (sink.number("message") != 2) sink(type = "message")
    cat(marker, reply, "\n", sep = "", file = stderr())
  }
})
