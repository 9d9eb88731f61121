# Writes expected.json: the methods worked through record by record with glm, lme4 and emmeans.
# Run from this folder. Needs the R packages lme4, emmeans and jsonlite.
suppressMessages({ library(lme4); library(emmeans); library(jsonlite) })
emm_options(lmer.df = "asymptotic", msg.interaction = FALSE)
precise <- glm.control(epsilon = 1e-14, maxit = 500)

sets <- read.csv("sets.csv", stringsAsFactors = TRUE)
sets <- transform(sets, year = factor(year), present = as.numeric(kg > 0), rate = kg / hooks)
caught <- subset(sets, present == 1)

part <- function(family, terms, contrasts = NULL) {
  spec <- list(
    binomial = list("present", quasibinomial(), sets),
    lognormal = list("log(rate)", gaussian(), caught),
    gamma = list("rate", Gamma("log"), caught),
    poisson = list("count", quasipoisson(), caught)
  )[[family]]
  terms <- c("1", terms, if (family == "poisson") "offset(log(hooks))")
  glm(reformulate(terms, spec[[1]]), spec[[2]], spec[[3]], control = precise, contrasts = contrasts)
}

# Wolfinger and O'Connell's iteration, with lmer for each linear step.
mixed <- function(family, fixed, random) {
  first <- part(family, fixed)
  data <- first$data
  shift <- if (is.null(first$offset)) 0 else first$offset
  eta <- predict(first)
  control <- lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-11), calc.derivs = FALSE)
  repeat {
    mean <- first$family$linkinv(eta)
    gradient <- first$family$mu.eta(eta)
    data$working <- eta - shift + (first$y - mean) / gradient
    data$weight <- gradient^2 / first$family$variance(mean)
    fit <- suppressMessages(lmer(reformulate(c(fixed, paste0("(1 | ", random, ")")), "working"), data, weights = weight, control = control))
    previous <- eta
    eta <- fitted(fit) + shift
    if (max(abs(eta - previous)) < 1e-6) return(fit)
  }
}

link_means <- function(fit, terms, data, margins) {
  beta <- if (isLMM(fit)) fixef(fit) else coef(fit)
  grid <- qdrg(reformulate(terms), data, coef = beta, vcov = as.matrix(vcov(fit)), df = Inf)
  as.data.frame(emmeans(grid, ~year, weights = margins))
}
isLMM <- function(fit) inherits(fit, "merMod")

# Finney's function, as the series in its usual published form.
finney <- function(t, m) sapply(t, function(t) {
  k <- 1:60
  1 + sum(sign(t)^k * exp(k * log(m^2 * abs(t) / 2) - lfactorial(k) - k * log(m) - (lgamma(m / 2 + k) - lgamma(m / 2))))
})

index <- function(family, terms, random = NULL, margins = c("equal", "proportional")) {
  fit <- function(family) if (is.null(random)) part(family, terms) else mixed(family, terms, random)
  first <- link_means(fit("binomial"), terms, sets, margins[1])
  model <- fit(family)
  second <- link_means(model, terms, caught, margins[2])
  p <- plogis(first$emmean); var_p <- (p * (1 - p) * first$SE)^2
  mu <- second$emmean; v <- second$SE^2
  rate <- exp(mu); var_rate <- rate^2 * v
  if (family == "lognormal") {
    m <- nrow(caught) - nrow(vcov(model)); s2 <- sigma(model)^2
    rate <- exp(mu) * finney((s2 - v) / 2, m)
    var_rate <- rate^2 - exp(2 * mu) * finney(s2 - 2 * v, m)
  }
  base <- rate^2 * var_p + p^2 * var_rate
  cross <- cor(p, exp(mu + v / 2)) * sqrt(var_p * var_rate)
  list(
    index = p * rate, p = p, rate = rate, independent = sqrt(base) / (p * rate),
    correlated = sqrt(base + 2 * p * rate * cross) / (p * rate), legacy = sqrt(base + cross) / (p * rate)
  )
}

components <- function(fit) {
  table <- as.data.frame(VarCorr(fit))
  c(as.list(setNames(table$vcov, sub("Residual", "residual", table$grp))), criterion = REMLcrit(fit))
}

type3 <- function(family, terms) {
  fit <- part(family, terms, list(year = "contr.sum", station = "contr.sum", season = "contr.sum"))
  owner <- attr(model.matrix(fit), "assign")
  wald <- function(at) drop(coef(fit)[owner == at] %*% solve(vcov(fit)[owner == at, owner == at], coef(fit)[owner == at]))
  as.list(setNames(sapply(seq_along(terms), wald), terms))
}

first_step <- function(family) {
  start <- part(family, "year")
  sapply(c("station", "season", "depth"), simplify = FALSE, function(term) {
    fit <- part(family, c("year", term))
    drop <- deviance(start) - deviance(fit)
    chisq <- switch(family, lognormal = 2 * c(logLik(fit) - logLik(start)), gamma = drop / summary(fit)$dispersion, drop)
    list(df = df.residual(fit), deviance = deviance(fit), chisq = chisq)
  })
}

cells <- aggregate(cbind(yes = present, no = 1 - present) ~ year + station + season + depth, sets, sum)
on_cells <- glm(cbind(yes, no) ~ year + station, binomial, cells, control = precise)

presence <- read.csv("presence.csv", check.names = FALSE)
species <- setdiff(names(presence), "Shark, blacknose")
logistic <- setNames(presence[c("Shark, blacknose", species)], c("target", paste0("x", seq_along(species))))
full <- glm(target ~ ., binomial, logistic, control = precise)
probability <- round(fitted(full), 8)
kept <- function(loss) {
  cuts <- c(-1, sort(unique(probability)))
  sum(probability > cuts[which.min(sapply(cuts, function(cut) loss(probability > cut)))])
}

main <- c("year", "station", "season")
crossed <- c(main, "station:season")
random <- c("year:season", "boat")
each <- function(families, f, ...) sapply(families, f, ..., simplify = FALSE)
positive <- c("lognormal", "gamma", "poisson")

write_json(list(
  fixed = each(positive, index, main),
  crossed = index("lognormal", crossed),
  other_margins = index("lognormal", crossed, margins = c("proportional", "equal")),
  mixed = each(positive, index, main, random),
  components = each(c("binomial", positive), function(family) components(mixed(family, main, random))),
  restricted_likelihood = -2 * c(logLik(lm(log(rate) ~ year + station + season, caught), REML = TRUE)),
  type3 = each(c("binomial", positive), type3, crossed),
  first_step = each(c("binomial", positive), first_step),
  on_cells = list(df = df.residual(on_cells), deviance = deviance(on_cells)),
  subset = list(
    species = species, coefficient = unname(coef(full)[-1]), se = unname(sqrt(diag(vcov(full)))[-1]),
    `min-errors` = kept(function(keep) sum(keep != logistic$target)),
    balanced = kept(function(keep) abs(sum(keep) - sum(logistic$target))),
    after_elimination = species[as.integer(sub("x", "", names(coef(step(full, trace = 0)))[-1]))]
  )
), "expected.json", digits = 10, auto_unbox = TRUE, pretty = TRUE)
