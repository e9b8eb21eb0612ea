"""The joint fit of torque and speed over a ship's history. docs/trend.md explains the model.

Rows become deviations from the designed curve (`channels`), are corrected for `weather` and
averaged into `voyages`. The `growth` of ageing, fouling and blade roughness along the ship's
`timeline` gives its `condition`; `terms` adds whatever else moves a reading; the `solver` fits it
all; and `search` and `cleanings` look for `steps` and work that no one logged. `ship` runs these in
order, and `priors` holds every number that they assume. `effects`, `estimates` and `history` turn
the result into figures.

Times here are days since 1970, and every deviation is a natural logarithm.
"""
