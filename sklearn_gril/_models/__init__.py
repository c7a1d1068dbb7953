"""Models that weigh a recipe's pairs, and go from raw samples to predictions.

A *block* is the GRIL features of one pair, or its counts, or one covariate. A fit goes:

1. `features`, `covariates`: every block of a bounded subset of the samples.
2. `evidence`: a weight for each block, by the marginal likelihood.
3. `pruning`: the heaviest pairs, and scores of samples that their weights did not see.
4. `heads`, `ridge`: what is fitted to the kept blocks of all samples.
5. `calibration`: how far the scores are trusted, and their probabilities.

`training` runs those steps, and gives the `Predictor` that an estimator holds.
"""
