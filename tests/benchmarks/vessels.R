# The vessel benchmark in lme4, with its fastest options. The argument is the folder of trips.csv.
suppressMessages(library(lme4))
folder <- commandArgs(trailingOnly = TRUE)[1]
trips <- read.csv(file.path(folder, "trips.csv"), colClasses = c(rep("factor", 4), "numeric", "numeric"))
terms <- c("0", "year", "month", "area", "(1 | vessel)")
presence <- glmer(reformulate(terms, quote(catch > 0)), trips, binomial, nAGQ = 0, control = glmerControl(calc.derivs = FALSE))
rate <- lmer(reformulate(terms, quote(log(catch / effort))), trips[trips$catch > 0, ], control = lmerControl(calc.derivs = FALSE))

effects <- function(fit, name) fixef(fit)[startsWith(names(fixef(fit)), name)]
average <- function(name) mean(c(0, effects(presence, name)))
index <- plogis(effects(presence, "year") + average("month") + average("area")) * exp(effects(rate, "year"))
write.csv(index / mean(index), file.path(folder, "lme4.csv"))
