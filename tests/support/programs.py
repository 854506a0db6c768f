"""Random R programs.

In a template S is one number, V a vector, L a logical one, I an index, M a matrix and T a statement.
"""

import re

TEMPLATES = {
    "S": """0; 1; 2; 3L; -1; 0.5; 2.5; TRUE; a; b; k; runif(1); rnorm(1); rpois(1, 3); rexp(1, 2)
        sample(5, 1); sum(V); length(V); mean(L); max(V, 0); min(S, S); (S + S); (S - S); (S * S)
        (S / 4); (S %% 3); (S %/% 2); (-S); S^2; abs(S); round(S); round(S, 1); floor(S); exp(-abs(S))
        V[1]; V[k]; x[2]; f(S); f(w = S, S); g(S); sum(L); (if (isTRUE(S > S)) S else S)
        ifelse(S > 1, S, S); median(V); sd(V); M[1, 2]; sum(M); (S > S); which(L)[1]; l$p[1]""",
    "V": """x; y; x; y; (1:4); (3:1); (1:0); c(S, S); c(V, S); c(2, NA, 5); numeric(3); runif(3); rnorm(4)
        rnorm(3, 1:2); NULL; sample(6); rbinom(4, 3, 0.4); rgamma(2, c(0.5, 3)); c(u = 1, v = 2); V[I]
        V[L]; V[-1]; (V + V); (V * S); (S - V); (V %% 2); (V %/% 2); rev(V); sort(V); order(V)
        cumsum(V); diff(V); abs(V); round(V); rep(V, 2); rep(V, each = 2); pmin(V, S); unique(V)
        seq(0, 1, 0.25); seq_along(V); head(V, 2); tail(V, 2); which(L); ifelse(L, V, V)
        sapply(1:3, f); replicate(2, S); append(V, S); M[1, ]; M[, 2]; rowSums(M); colMeans(M)
        apply(M, 1, max); c(M); as.numeric(L); l$p; l[[2]]; range(V, 1); c(table(V > 1))""",
    "L": """(V > S); (V == V); (V <= 1); (!L); (L & L); (L | L); is.na(V); duplicated(V); (V %in% 1:2)
        c(TRUE, FALSE); (runif(3) < 0.5)""",
    "I": """1; 2; k; 5; -2; 0; 1:2; c(3, 1); -(1:2); sample(3, 2); c(1, 1); 1.9""",
    "M": """m; m; matrix(runif(6), 2); matrix(1:4, 2, byrow = TRUE); t(M); (M * S); (M > S); cbind(M, S)
        rbind(1:2, S); abs(M); outer(1:2, 1:3); (M %*% t(m[1:2, 1:2]))""",
    "T": """a <- S; b <- S; x <- V; y <- V; y <- x; x <- c(x, S); y <- c(y, V); x[I] <- S; y[L] <- S
        x[k] <- S; x[length(x) + 1] <- S; m[1, 2] <- S; m[2, ] <- S; m[, 1] <- c(S, S); l$p <- c(V, 1)
        l$p[I] <- S; l[[2]] <- x[1]; cat(S); print(V); V; S; M; L; print(M); l; cat("v", V, "\\n")
        summary(c(V, 1)); table(c(V, 1) > 1); format(c(V, 1), nsmall = 2); sprintf("%.3f", c(V, 1)); S ->
        a; for (k in 1:3) { T : T }
        for (b in V) { T }; if (isTRUE(S > S)) { T } else { T }; if (any(L, na.rm = TRUE)) { T }
        j <- 0 : repeat { j <- j + 1 : if (j > 2) break : if (runif(1) < 0.3) next : a <- a + S }""",
}
CHOICES = {
    kind: [text.strip().replace(" : ", "; ") for text in re.split(r"[;\n]", texts)]
    for kind, texts in TEMPLATES.items()
}
_SLOT = re.compile(r"\b[SVLIMT]\b")
_START = """a <- 1.5; b <- 2L; k <- 2; x <- c(3, 1, 2); y <- 1:5; m <- matrix(c(2, 0, -1, 4), 2)
l <- list(p = 1:2, q = 7)
f <- function(v, w = runif(1)) if (isTRUE(v > 1)) w else v
g <- function(v) { x[1] <- 9; b <<- b + 1; v + x[1] }
"""


def _filled(kind, depth, rng):
    options = [text for text in CHOICES[kind] if depth > 0 or not _SLOT.search(text)] or CHOICES[kind][:4]
    return _SLOT.sub(lambda slot: _filled(slot[0], depth - 1, rng), options[rng.integers(len(options))])


def random_program(rng):
    """The code, and an expression for all that it leaves."""
    return _START + "\n".join(_filled("T", 3, rng) for _ in range(5)) + "\n" + "\n".join(
        _filled(kind, 2, rng) for kind in "VM"
    ), "list(a, b, x, y, m, l, length(x), length(y))"
