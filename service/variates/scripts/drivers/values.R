# Writing replies as JSON. I() marks an array, and as_written() text that is JSON already.

most_members <- 200
deepest <- 3

as_written <- function(items) structure(paste0("[", paste(items, collapse = ","), "]"), class = "written")

quoted <- function(text) {
  text <- iconv(enc2utf8(as.character(text)), "UTF-8", "UTF-8", sub = "?")
  text <- gsub("[[:cntrl:]]", " ", gsub("([\\\\\"])", "\\\\\\1", text))
  sprintf("\"%s\"", text)
}

numerals <- function(x) {
  text <- sprintf("%.17g", x)
  odd <- !is.finite(x)
  text[odd] <- ifelse(is.na(x[odd]), "NaN", ifelse(x[odd] > 0, "Infinity", "-Infinity"))
  text
}

json <- function(x) {
  if (inherits(x, "written")) return(unclass(x))
  if (inherits(x, "AsIs")) return(unclass(as_written(vapply(unclass(x), json, ""))))
  if (is.list(x)) {
    x <- x[!vapply(x, is.null, NA)]
    return(paste0("{", paste(sprintf("%s:%s", quoted(names(x)), vapply(x, json, "")), collapse = ","), "}"))
  }
  if (is.character(x)) quoted(x) else if (is.logical(x)) tolower(x) else numerals(x)
}
I <- function(x) structure(if (is.null(x)) list() else x, class = "AsIs")

shape_of <- function(x) if (is.null(dim(x))) length(x) else dim(x)
holds_numbers <- function(x) length(x) && (is.numeric(x) || is.logical(x) || is.data.frame(x) && any(vapply(x, is.numeric, NA)))

value_text <- function(x, depth = 0) {
  if (is.numeric(x) && length(x) == 1L && is.null(attributes(x)) && is.finite(x)) {
    return(sprintf('{"numbers":[%.17g],"shape":[1],"is_whole":%s}', x, if (is.integer(x)) "true" else "false"))
  }
  if (is.factor(x)) x <- as.character(x)
  if (is.null(x) || !is.list(x) && !is.numeric(x) && !is.logical(x) && !is.character(x) || depth > deepest) {
    return(json(list(other = if (is.null(x)) "nothing" else if (is.function(x)) "a function" else class(x)[1])))
  }
  is_scalar <- function(each) is.atomic(each) && length(each) == 1
  if (is.list(x) && is.null(names(x)) && length(x) > 4 && all(vapply(x, is_scalar, NA))) x <- unlist(x)
  # A short named vector, such as c(estimate = 1.7, se = 0.1), is a record.
  is_record <- is.atomic(x) && length(x) %in% 2:20 && length(dim(x)) < 2 && all(nzchar(names(x))) &&
    length(unique(names(x))) == length(x)
  if (is.list(x) || is_record) {
    members <- utils::head(as.list(unclass(x)), most_members)
    keys <- quoted(if (is.null(names(members))) character(length(members)) else names(members))
    pairs <- sprintf("[%s,%s]", keys, vapply(members, value_text, "", depth + 1))
    return(json(list(members = as_written(pairs), is_table = is.data.frame(x), is_vector = is_record)))
  }
  shape <- I(shape_of(x))
  cells <- as.vector(if (length(shape) > 1) aperm(unclass(x)) else unclass(x))
  if (is.character(x)) return(json(list(labels = as_written(quoted(cells)), shape = shape)))
  json(list(numbers = as_written(numerals(as.double(cells))), shape = shape, is_whole = !is.double(x)))
}
