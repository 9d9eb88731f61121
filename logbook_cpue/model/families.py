"""The four distributions, as statsmodels defines them, and what each takes from a record."""

from dataclasses import dataclass

import numpy as np
from statsmodels.genmod import families

from ..arrays import Floats


@dataclass(frozen=True)
class Family:
    name: str
    glm: families.Family
    largest_eta: float

    @property
    def linear(self) -> bool:
        return self.name == "lognormal"

    def response(self, catch: Floats, effort: Floats) -> tuple[Floats, Floats]:
        """A record's response and prior weight. A count with offset ln effort is a rate with weight effort."""
        if self.name == "binomial":
            return (catch > 0).astype(float), np.ones(len(catch))
        if self.name == "poisson":
            return catch / effort, effort
        return np.log(catch / effort) if self.linear else catch / effort, np.ones(len(catch))

    def mean(self, eta: Floats) -> Floats:
        return self.glm.link.inverse(np.clip(eta, -self.largest_eta, self.largest_eta))

    def variance(self, mean: Floats) -> Floats:
        return self.glm.variance(mean)

    def slope(self, mean: Floats) -> Floats:
        """The derivative of the mean by the linear predictor."""
        return mean if self.name == "gamma" else self.variance(mean)

    def unit_deviance(self, response: Floats, mean: Floats) -> Floats:
        return self.glm.resid_dev(response, mean) ** 2

    def first_guess(self, response: Floats, weight: Floats) -> Floats:
        if self.name == "binomial":
            return self.glm.link((weight * response + 0.5) / (weight + 1))
        return response if self.linear else np.log(response)


FAMILIES = {
    "binomial": Family("binomial", families.Binomial(), 30),
    "lognormal": Family("lognormal", families.Gaussian(), np.inf),
    "poisson": Family("poisson", families.Poisson(), 150),
    "gamma": Family("gamma", families.Gamma(families.links.Log()), 150),
}
