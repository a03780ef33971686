"""One cached Prefect task a stage: load Parquet, call a model, store Parquet.

A stage imports its model only when it computes, so that a cached run does not pay for loading the solvers.
"""
